// Real programs, run in a folder of their own.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace polebank::test {

using Words = std::vector<std::string>;

/// Polls until `isTrue` holds. The limit is only there to end a test that has failed.
bool eventually(const std::function<bool()>& isTrue, double seconds = 20);

void sleepFor(double seconds);

std::string readFile(const std::filesystem::path& path);

class Folder {
 public:
  Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder();

  [[nodiscard]] std::string operator/(const std::string& name) const { return path_ / name; }

  /// Returns the file's path.
  std::string write(const std::string& name, const std::string& text) const;  // NOLINT(*-nodiscard)

  [[nodiscard]] Words list() const;

 private:
  std::filesystem::path path_;
};

/// Ends with the test, however that ends.
class Process {
 public:
  /// `environment` holds NAME=VALUE settings to add.
  explicit Process(const Words& command, const Words& environment = {});
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  /// The exit status, or 128 plus the signal that ended it.
  int wait(double seconds = 120);
  int stop(int signal);
  void signal(int number) const;

  [[nodiscard]] bool isRunning();
  [[nodiscard]] pid_t id() const { return id_; }
  [[nodiscard]] std::string output() const { return readFile(logs_ / "out"); }
  [[nodiscard]] std::string errors() const { return readFile(logs_ / "err"); }

 private:
  Folder logs_;
  pid_t id_;
  int status_ = -1;
};

struct Outcome {
  int status;
  std::string output;
  std::string errors;
};

Outcome run(const Words& command, const Words& environment = {});

Words operator+(Words a, const Words& b);

}  // namespace polebank::test
