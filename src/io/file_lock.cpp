#include "io/file_lock.hpp"

#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <fstream>
#include <map>
#include <thread>

#include "io/paths.hpp"
#include "io/raw_file.hpp"
#include "support/error.hpp"
#include "support/stopwatch.hpp"
#include "support/text.hpp"

namespace mdflux {
namespace {

constexpr double seconds_to_die = 3.0;  // A rank lives a second or two after its launcher is killed.

/// The locks that this process holds, by the real path of the file that each protects.
std::map<std::string, const FileLock*> locks;

std::string lock_path_of(const std::filesystem::path& file) {
  return file.parent_path() / concat(".", file.filename().string(), ".mdflux-lock");
}

std::string new_signature() {
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  return concat(random_tag(), " process ", getpid(), " on ", host.data());
}

/// The process and host in a signature, for a message. Empty if the other run has not signed yet.
std::string describe_owner(const std::string& signature) {
  const std::size_t space = signature.find(' ');
  return space == std::string::npos ? "" : concat(" (", signature.substr(space + 1), ")");
}

}  // namespace

FileLock::FileLock(const std::string& path, std::string label)
    : target_(real_path(path)),
      label_(std::move(label)),
      lock_path_(lock_path_of(target_)),
      signature_(new_signature()),
      file_(std::fopen(lock_path_.c_str(), "a+e"), std::fclose) {
  if (!file_) fail_to_write(concat("the lock ", in_quotes(lock_path_), " of ", label_), errno);
  lock();
  sign();
  locks[target_] = this;
}

FileLock::~FileLock() {
  locks.erase(target_);
  if (last_signature() == signature_) unlink(lock_path_.c_str());
}

void FileLock::lock() {
  const Stopwatch waiting;
  // Any other error means that there are no locks here.
  const auto is_held = [&] { return flock(fileno(file_.get()), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK; };
  bool held = is_held();
  for (; held && waiting.seconds() < seconds_to_die; held = is_held())
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
  // A run that has removed its lock meanwhile was not dying but at work, and its results must stay.
  if (!held && lock_file_is_in_place()) return;
  fail_on_file("cannot write ", label_, ": another run", describe_owner(last_signature()), " is using it",
               held ? ". Give another name, or stop that run. If its node has crashed, delete " +
                          in_quotes(std::filesystem::path(lock_path_).filename().string()) + " beside the file"
                    : ", or was a moment ago");
}

void FileLock::sign() {
  std::FILE* file = file_.get();
  if (std::fprintf(file, "\n%s", signature_.c_str()) > 0 && std::fflush(file) == 0 &&
      (fdatasync(fileno(file)) == 0 || errno == EINVAL || errno == ENOTSUP || errno == EINTR)) {
    return;
  }
  const int error = errno;
  unlink(lock_path_.c_str());
  fail_to_write(label_, error);
}

bool FileLock::lock_file_is_in_place() const {
  struct stat opened {};
  struct stat named {};
  return fstat(fileno(file_.get()), &opened) == 0 && stat(lock_path_.c_str(), &named) == 0 &&
         opened.st_ino == named.st_ino;
}

std::string FileLock::last_signature() const {
  // NFS looks for other nodes' changes when a file is opened. One that has been removed, by the user or by a run
  // that has come and gone, can still be read through our own descriptor.
  std::ostringstream text;
  if (const std::ifstream named(lock_path_); named) {
    text << named.rdbuf();
  } else {
    std::array<char, 4096> chunk{};
    for (ssize_t got = 0; (got = pread(fileno(file_.get()), chunk.data(), chunk.size(), text.tellp())) > 0;)
      text.write(chunk.data(), got);
  }
  const std::string all = text.str();
  return all.substr(all.rfind('\n') + 1);
}

bool FileLock::is_lost(const std::string& path) {
  const auto found = locks.find(real_path(path));
  return found != locks.end() && found->second->last_signature() != found->second->signature_;
}

void FileLock::check(const std::string& path) {
  if (!is_lost(path)) return;
  const FileLock& lock = *locks.at(real_path(path));
  fail_on_file("cannot write ", lock.label_, ": another run", describe_owner(lock.last_signature()),
               " has taken it over");
}

}  // namespace mdflux
