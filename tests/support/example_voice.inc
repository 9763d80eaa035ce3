// The voice of the documentation. The tests include it as a string, and the benchmark reads it.
R"(
/new {name} instrument voices {voices}
/new {name}/osc saw
/new {name}/env adsr attack 0.01 decay {decay} sustain 0.3 release 0.3
/new {name}/vcf ladder cutoff 400 q 4
/new {name}/amp vca gain 0
/connect {name}/note/pitch {name}/osc/pitch
/connect {name}/note/gate {name}/env/gate
/connect {name}/osc {name}/vcf
/connect {name}/env {name}/vcf/cutoff 4000
/connect {name}/vcf {name}/amp
/connect {name}/env {name}/amp/gain {gain}
/connect {name}/amp {name}/out
)"
