// Builds an instrument node by node, and rewires it while a Pmono plays it.
// From a terminal: sclang patch.scd [PORT [BARS]]
(
var port = (thisProcess.argv[0] ? 57130).asInteger;
var seconds = 2 * (thisProcess.argv[1] ? 6).asInteger;

Polebank(port: port).whenReady { |bank|
	var reed = bank.instrument(\reed, voices: 4);
	var osc = reed.add(\osc, \pulse, [\width, 0.3]);
	var vcf = reed.add(\vcf, \ladder, [\cutoff, 0, \q, 3]);
	var env = reed.add(\env, \adsr, [\attack, 0.05, \release, 0.4]);
	var vca = reed.add(\vca, \vca, [\gain, 0]);
	var wobble = bank.main.add(\wobble, \lfo, [\freq, 0.5]);

	reed.note[\pitch] >> osc[\pitch];
	reed.note[\gate] >> env[\gate];
	reed.control(\cutoff, 800, \freq) >> vcf[\cutoff];
	env >> vca[\gain];
	osc >> vcf >> vca >> reed.out;

	Pfindur(seconds, Pmono(\reed, \server, bank.server, \dur, 0.2, \amp, 0.25,
		\degree, Pbrown(-3, 9, 2), \cutoff, Pexprand(500, 4000))).play;

	// These land on one frame, and the ramps are the server's own, exact at every sample.
	bank.bind {
		wobble.connect(osc[\width], 0.25, seconds / 2);
		wobble[\freq].ramp(7, seconds, \exp);
		vcf[\q].ramp(15, seconds);
	};

	(seconds + 0.7).wait;
	[reed, wobble].do(_.free(0.1));
	if(Platform.ideName == "none") { 0.exit };
};
)
