#include "support/petsc.hpp"

#include "support/error.hpp"
#include "support/text.hpp"

namespace mdflux::petsc {
namespace {

std::string kept_message;

PetscErrorCode keep(MPI_Comm /*comm*/, int /*line*/, const char* /*function*/, const char* /*file*/,
                    PetscErrorCode code, PetscErrorType type, const char* message, void* /*context*/) {
  if (type == PETSC_ERROR_INITIAL && message != nullptr) kept_message = message;
  return code;
}

}  // namespace

void keep_errors() { check(PetscPushErrorHandler(keep, nullptr)); }

void check(PetscErrorCode code) {
  if (code == success) return;
  const bool on_file = code == PETSC_ERR_FILE_OPEN || code == PETSC_ERR_FILE_READ || code == PETSC_ERR_FILE_WRITE;
  const std::string message = std::exchange(kept_message, "");
  throw Error(on_file ? Status::file_error : Status::bad_input,
              concat("PETSc: ", message.empty() ? concat("error ", code) : std::string(trimmed(message))));
}

PetscErrorCode guarded(const std::function<void()>& work) noexcept {
  try {
    work();
  } catch (const std::exception& error) {
    SETERRQ(PETSC_COMM_SELF, PETSC_ERR_USER, "%s", error.what());
  }
  return success;
}

Event::Event(const char* name) {
  static const PetscClassId owner = [] {
    PetscClassId id = 0;
    check(PetscClassIdRegister("mdflux", &id));
    return id;
  }();
  check(PetscLogEventRegister(name, owner, &id_));
}

}  // namespace mdflux::petsc
