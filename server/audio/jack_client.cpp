#include "server/audio/jack_client.h"

#include <jack/jack.h>

#include <atomic>
#include <cerrno>
#include <chrono>
#include <mutex>
#include <thread>

#include "server/audio/callback_gate.h"
#include "server/system/steady_clock.h"

namespace polebank::server {

/// All that libjack's threads touch. A dead client's is kept for good, since they may still do so.
struct JackClient::Hooks {
  int generation = 0;
  std::atomic<int> rate = 0;
  std::atomic<int> period = 0;
  std::atomic<bool> hasXrun = false;
  jack_client_t* client = nullptr;
  std::atomic<jack_port_t*> watchedPort = nullptr;
  std::atomic<bool> hasLostPort = false;
  CallbackGate<Process> gate;
};

namespace {

/// Time for a dead client's threads to end by themselves, before libjack cancels them.
constexpr double kMourningSeconds = 0.3;

/// libjack's state is the whole process's, and so is this.
struct JackSession {
  std::mutex turn;
  std::atomic<int> generation = 0;
  std::atomic<double> diedAt = -kMourningSeconds;
  std::vector<std::unique_ptr<JackClient::Hooks>> orphans;
};

JackSession& jackSession() {
  static auto& session = *new JackSession;  // libjack's threads outlive static objects
  return session;
}

JackClient::Hooks& hooksAt(void* context) {
  return *static_cast<JackClient::Hooks*>(context);
}

void listenTo(jack_client_t* client, JackClient::Hooks& hooks) {
  const auto onShutdown = [](void* context) {
    jackSession().diedAt = steadySeconds();
    int own = hooksAt(context).generation;
    jackSession().generation.compare_exchange_strong(own, own + 1);
  };
  const auto onProcess = [](jack_nframes_t frames, void* context) {
    JackClient::Hooks& own = hooksAt(context);
    own.period = static_cast<int>(frames);
    own.gate.pass([&](auto& process) { process(frames, own.hasXrun.exchange(false)); });
    return 0;
  };
  const auto onRate = [](jack_nframes_t rate, void* context) {
    hooksAt(context).rate = static_cast<int>(rate);
    return 0;
  };
  const auto onXrun = [](void* context) {
    hooksAt(context).hasXrun = true;
    return 0;
  };
  const auto onPort = [](jack_port_id_t id, int isAdded, void* context) {
    JackClient::Hooks& own = hooksAt(context);
    if (isAdded != 0 || own.watchedPort == nullptr) return;
    if (jack_port_by_id(own.client, id) == own.watchedPort) own.hasLostPort = true;
  };
  hooks.client = client;
  hooks.rate = static_cast<int>(jack_get_sample_rate(client));
  hooks.period = static_cast<int>(jack_get_buffer_size(client));
  jack_on_shutdown(client, onShutdown, &hooks);
  jack_set_process_callback(client, onProcess, &hooks);
  jack_set_sample_rate_callback(client, onRate, &hooks);
  jack_set_xrun_callback(client, onXrun, &hooks);
  jack_set_port_registration_callback(client, onPort, &hooks);
}

std::vector<std::string> takeNames(const char** list) {
  std::vector<std::string> names;
  for (const char** each = list; each != nullptr && *each != nullptr; ++each) {
    names.emplace_back(*each);
  }
  jack_free(static_cast<void*>(list));
  return names;
}

}  // namespace

JackClient::JackClient(const std::string& name) : hooks_(std::make_unique<Hooks>()) {
  JackSession& session = jackSession();
  const std::scoped_lock lock(session.turn);
  std::this_thread::sleep_for(
      std::chrono::duration<double>(session.diedAt + kMourningSeconds - steadySeconds()));
  // It is no news that JACK is not running.
  jack_set_error_function([](const char*) {});
  jack_set_info_function([](const char*) {});
  hooks_->generation = session.generation;
  client_ = jack_client_open(name.c_str(), JackNoStartServer, nullptr);
  if (client_ == nullptr) return;
  listenTo(client_, *hooks_);
  // libjack misses the leaving of a client that goes while ours opens, and keeps its semaphore. The
  // next to get that place is never woken, which stalls all of JACK. One that comes and goes now
  // takes the place, and clears it.
  jack_client_t* sweeper = jack_client_open("polebank-sweeper", JackNoStartServer, nullptr);
  if (sweeper != nullptr && isAlive()) jack_client_close(sweeper);
}

JackClient::~JackClient() {
  if (client_ == nullptr) return;
  stopProcessing();
  const std::scoped_lock lock(jackSession().turn);
  if (isAlive()) {
    jack_client_close(client_);
  } else {
    jackSession().orphans.push_back(std::move(hooks_));
  }
}

bool JackClient::isAlive() const {
  return client_ != nullptr && hooks_->generation == jackSession().generation;
}

int JackClient::rate() const {
  return hooks_->rate;
}

int JackClient::period() const {
  return hooks_->period;
}

template <class Call>
auto JackClient::whileAlive(Call call) const {
  const std::scoped_lock lock(jackSession().turn);
  return isAlive() ? call() : decltype(call()){};
}

bool JackClient::activate(Process process) {
  process_ = std::move(process);
  hooks_->gate.open(process_);
  return whileAlive([&] { return jack_activate(client_) == 0; });
}

void JackClient::stopProcessing() {
  hooks_->gate.close();
}

jack_port_t* JackClient::addPort(const std::string& name, const char* type, unsigned long flags) {
  return whileAlive([&] { return jack_port_register(client_, name.c_str(), type, flags, 0); });
}

std::string JackClient::nameOf(jack_port_t* port) const {
  return whileAlive([&] { return std::string(jack_port_name(port)); });
}

bool JackClient::connect(const std::string& from, const std::string& to) {
  return whileAlive([&] {
    const int error = jack_connect(client_, from.c_str(), to.c_str());
    return error == 0 || error == EEXIST;
  });
}

std::vector<std::string> JackClient::ports(const char* type, unsigned long flags) const {
  return whileAlive([&] { return takeNames(jack_get_ports(client_, nullptr, type, flags)); });
}

std::vector<std::string> JackClient::connectionsOf(jack_port_t* port) const {
  return whileAlive([&] { return takeNames(jack_port_get_all_connections(client_, port)); });
}

int JackClient::playbackLatencyOf(const std::string& port) const {
  return whileAlive([&] {
    jack_latency_range_t range{};
    if (jack_port_t* found = jack_port_by_name(client_, port.c_str())) {
      jack_port_get_latency_range(found, JackPlaybackLatency, &range);
    }
    return static_cast<int>(range.max);
  });
}

void JackClient::watchPort(const std::string& port) {
  hooks_->watchedPort = whileAlive([&] { return jack_port_by_name(client_, port.c_str()); });
  if (hooks_->watchedPort == nullptr) hooks_->hasLostPort = true;
}

bool JackClient::hasLostPort() const {
  return hooks_->hasLostPort;
}

}  // namespace polebank::server
