// What `polebank` can do. Each throws an exception whose text is for the user, or returns the exit
// status.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "protocol/osc_packet.h"
#include "protocol/score.h"
#include "server/audio/device.h"
#include "server/audio/wav_file.h"

namespace polebank {

struct ServeOptions {
  std::vector<std::string> files;
  std::vector<std::string> listen;
  std::vector<std::string> allow;
  bool allowQuit = false;
  int port = kDefaultPort;
  DeviceRequest device;
  std::vector<std::string> midi;
  std::string record;
  SampleType sampleType = SampleType::kFloat;
  std::string simd = "auto";
};

struct RenderOptions {
  std::vector<std::string> files;
  std::string output;
  int rate = Format{}.rate;
  int channels = Format{}.channels;
  int block = 1'024;
  std::optional<double> seconds;
  SampleType sampleType = SampleType::kFloat;
  std::string simd = "auto";
};

int serve(const ServeOptions& options);
int render(const RenderOptions& options);
int check(const std::vector<std::string>& files);
int listUnits(const std::string& type, bool asMarkdown);
int listPresets(const std::string& name);
int listDevices();

/// The files as one score. Refuses if `output` is one of them.
Score readScore(const std::vector<std::string>& files, const std::string& output = "");

}  // namespace polebank
