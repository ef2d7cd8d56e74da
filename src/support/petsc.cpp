#include "support/petsc.hpp"

#include "support/stopwatch.hpp"
#include "support/text.hpp"
#include "support/world.hpp"

namespace mdflux::petsc {
namespace {

std::string kept_message;
MPI_Comm failed_ranks = MPI_COMM_NULL;

/// PETSc may fail on one rank while the others wait inside it, as when rank 0 cannot open a file.
bool all_ranks_fail_too() {
  constexpr double timeout_seconds = 5.0;
  if (failed_ranks == MPI_COMM_NULL) return true;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(failed_ranks, &request);
  int arrived = 0;
  for (const Stopwatch watch; arrived == 0 && watch.seconds() < timeout_seconds;) {
    MPI_Test(&request, &arrived, MPI_STATUS_IGNORE);
  }
  return arrived != 0;
}

PetscErrorCode store_message(MPI_Comm /*comm*/, int /*line*/, const char* /*function*/, const char* /*file*/,
                             PetscErrorCode code, PetscErrorType type, const char* message, void* /*context*/) {
  if (type == PETSC_ERROR_INITIAL && message != nullptr) kept_message = message;
  return code;
}

}  // namespace

void keep_errors() {
  check(PetscPushErrorHandler(store_message, nullptr));
  MPI_Comm_dup(MPI_COMM_WORLD, &failed_ranks);
}

void check(PetscErrorCode code) {
  if (code == success) return;
  const bool on_file = code == PETSC_ERR_FILE_OPEN || code == PETSC_ERR_FILE_READ || code == PETSC_ERR_FILE_WRITE;
  const std::string message = std::exchange(kept_message, "");
  const Status status = on_file ? Status::file_error : Status::bad_input;
  const std::string text = "PETSc: " + (message.empty() ? concat("error ", code) : std::string(trimmed(message)));
  if (!all_ranks_fail_too()) world::abort(status, text);
  throw Error(status, text);
}

PetscErrorCode to_error_code(const std::function<void()>& work) noexcept {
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
