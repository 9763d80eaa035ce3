#include "tests/support/process.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <thread>

namespace polebank::test {

void sleepFor(double seconds) {
  std::this_thread::sleep_for(std::chrono::duration<double>(seconds));
}

bool eventually(const std::function<bool()>& isTrue, double seconds) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::duration<double>(seconds);
  for (; !isTrue(); sleepFor(0.005)) {
    if (std::chrono::steady_clock::now() > deadline) return false;
  }
  return true;
}

std::string readFile(const std::filesystem::path& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return text.str();
}

Folder::Folder() {
  std::string name = std::filesystem::temp_directory_path() / "polebank-test-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
  path_ = name;
}

Folder::~Folder() {
  std::error_code error;
  remove_all(path_, error);
}

std::string Folder::write(const std::string& name, const std::string& text) const {
  create_directories((path_ / name).parent_path());
  std::ofstream(path_ / name, std::ios::binary) << text;
  return path_ / name;
}

Words Folder::list() const {
  Words names;
  for (const auto& entry : std::filesystem::directory_iterator(path_)) {
    names.push_back(entry.path().filename());
  }
  std::ranges::sort(names);
  return names;
}

Process::Process(const Words& command, const Words& environment) {
  // The config of whoever runs the tests must not count.
  Words words = Words{"env",
                      "XDG_CONFIG_HOME=" + logs_ / "none",
                      "XDG_CONFIG_DIRS=" + logs_ / "none",
                      "XDG_RUNTIME_DIR=" + logs_ / ".",
                      "PIPEWIRE_RUNTIME_DIR=" + logs_ / ".",
                      "PULSE_SERVER=unix:" + logs_ / "none",
                      "JACK_DEFAULT_SERVER=polebank-test-absent",
                      "DBUS_SESSION_BUS_ADDRESS=disabled:",
                      "DBUS_SYSTEM_BUS_ADDRESS=disabled:"} +
                environment + command;
  std::vector<char*> arguments;
  for (std::string& word : words) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  const std::string out = logs_ / "out";
  const std::string err = logs_ / "err";

  id_ = fork();
  if (id_ < 0) throw std::runtime_error("cannot start " + command.at(0));
  if (id_ > 0) return;
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  dup2(open("/dev/null", O_RDONLY), STDIN_FILENO);
  dup2(creat(out.c_str(), 0600), STDOUT_FILENO);
  dup2(creat(err.c_str(), 0600), STDERR_FILENO);
  execvp(arguments[0], arguments.data());
  _exit(127);
}

Process::~Process() {
  if (isRunning()) signal(SIGTERM);
  wait(10);
}

bool Process::isRunning() {
  if (int status = 0; status_ < 0 && waitpid(id_, &status, WNOHANG) == id_) {
    status_ = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }
  return status_ < 0;
}

int Process::wait(double seconds) {
  const auto hasEnded = [this] { return !isRunning(); };
  if (!eventually(hasEnded, seconds)) {
    signal(SIGKILL);
    eventually(hasEnded);
  }
  return status_;
}

void Process::signal(int number) const {
  if (status_ < 0) kill(id_, number);
}

int Process::stop(int signal) {
  this->signal(signal);
  return wait();
}

Outcome run(const Words& command, const Words& environment) {
  Process process(command, environment);
  const int status = process.wait();
  return {status, process.output(), process.errors()};
}

Words operator+(Words a, const Words& b) {
  a.insert(a.end(), b.begin(), b.end());
  return a;
}

}  // namespace polebank::test
