#pragma once

#include "options/syntax.hpp"

namespace mdflux {

/// Initializes and finalizes PETSc. It also checks that PETSc reads each option that is not ours, since PETSc
/// ignores a mistyped one in silence.
class PetscSession {
 public:
  /// Refuses at once an option that cannot be PETSc's.
  PetscSession(std::vector<Entry> entries, const Catalogue& catalogue);
  PetscSession(const PetscSession&) = delete;
  PetscSession& operator=(const PetscSession&) = delete;
  ~PetscSession();

  /// Our options among those that PETSc found in PETSC_OPTIONS and .petscrc.
  [[nodiscard]] std::vector<Entry> environment() const;

  /// Call once every PETSc object is set up. Refuses the options that none has read.
  void check_all_were_read();

 private:
  [[nodiscard]] std::vector<std::string> unread() const;
  [[nodiscard]] bool may_be_read_later(const std::string& name) const;
  void report_unknown(const std::string& name) const;

  const Catalogue& catalogue_;
  std::vector<std::string> known_names_ = catalogue_.names();
  std::vector<Entry> entries_;
  std::vector<std::string> words_;  // PETSc keeps pointers to its arguments.
  std::vector<char*> arguments_;
  bool checked_ = false;
};

}  // namespace mdflux
