// PETSc from C++: errors as exceptions, owned handles, and what differs between its versions.
#pragma once

#include <petscsys.h>

#include <functional>
#include <type_traits>
#include <utility>

static_assert(std::is_same_v<PetscScalar, double>, "mdflux needs a PETSc of real double-precision numbers");

namespace mdflux::petsc {

inline constexpr auto success = static_cast<PetscErrorCode>(0);

#if PETSC_VERSION_GE(3, 23, 0)
using OptionItems = PetscOptionItems;
#else
using OptionItems = PetscOptionItems*;
#endif

/// Makes PETSc keep its error messages for `check`, in place of printing a stack trace. MPI must be running.
void keep_errors();

/// Throws an Error if a PETSc call failed. After `keep_errors`, ends the job if it did not fail on every rank.
void check(PetscErrorCode code);

/// Runs C++ inside a callback from PETSc, and turns an exception into a PETSc error.
PetscErrorCode to_error_code(const std::function<void()>& work) noexcept;

template <class Object, PetscErrorCode (*destroy)(Object*)>
class Handle {
 public:
  Handle() = default;
  Handle(Handle&& other) noexcept : object_(std::exchange(other.object_, nullptr)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(object_, other.object_);
    return *this;
  }
  ~Handle() { static_cast<void>(destroy(&object_)); }

  operator Object() const { return object_; }
  Object* out() { return &object_; }

 private:
  Object object_ = nullptr;
};

/// A PETSc log event, which -log_view shows as one line.
class Event {
 public:
  explicit Event(const char* name);

  template <class Work>
  void time(Work&& work) const {
    check(PetscLogEventBegin(id_, nullptr, nullptr, nullptr, nullptr));
    work();
    check(PetscLogEventEnd(id_, nullptr, nullptr, nullptr, nullptr));
  }

 private:
  PetscLogEvent id_ = 0;
};

}  // namespace mdflux::petsc
