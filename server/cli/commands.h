// What `polebank` can do. Each throws an exception whose text is for the user, or returns the exit
// status.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/files.h"
#include "server/audio/wav_file.h"
#include "server/cli/scsynth_options.h"
#include "server/service/options.h"

namespace polebank::server {

struct CheckOptions {
  std::vector<std::string> files;
  std::vector<std::string> samples;
  bool generalMidi = false;
};

struct RenderOptions {
  struct AsScsynth {
    std::string score;   ///< besides `files`
    int fileFormat = 0;  ///< libsndfile's, in place of `sampleType`
    int inputs = 0;      ///< the input buses that there are without an input file
    ScsynthFiles files;
  };

  std::vector<std::string> files;
  std::string output;
  std::string input;
  std::vector<std::string> samples;
  bool generalMidi = false;
  int rate = Format{}.rate;
  int channels = Format{}.channels;
  int block = 1'024;
  std::optional<double> seconds = {};
  SampleType sampleType = SampleType::kFloat;
  std::string simd = "auto";
  int threads = 1;
  Overs overs = Overs::kLimit;
  std::optional<AsScsynth> scsynth = {};
};

int serve(const ServeOptions& options, const RereadOptions& reread);
int render(const RenderOptions& options);
/// `own` has what the rest of the command line says.
int standInForScsynth(const ScsynthOptions& options, ServeOptions own);
int check(const CheckOptions& given);
int listUnits(const std::string& type, bool asMarkdown);
int listUgens(const std::string& name, bool asMarkdown);
int listPresets(const std::string& name);
int listDevices();

}  // namespace polebank::server
