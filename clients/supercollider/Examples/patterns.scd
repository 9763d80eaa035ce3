// Patterns on the built-in instruments. Start `polebank serve`, then run this block.
// From a terminal: sclang patterns.scd [PORT [BARS]]
(
var port = (thisProcess.argv[0] ? 57130).asInteger;
var bars = (thisProcess.argv[1] ? 8).asInteger;

Polebank(port: port).whenReady { |bank|
	var band = [\bass, \pad, \kick, \hat].collect { |name| bank.preset(name) };
	var roots = Pstep([0, -2, 2, -1], 2, inf);
	bank.makeDefault;

	Pfindur(2 * bars, Ppar([
		Pbind(\instrument, \bass, \scale, Scale.minor, \octave, 3, \dur, 0.125, \legato, 0.6,
			\degree, roots + Pseq([0, Rest(), 0, 7, Rest(), 0, 4, 0], inf),
			\cutoff, Pseg([120, 900, 120], 4, \exp, inf), \amp, 0.6),
		Pbind(\instrument, \pad, \scale, Scale.minor, \degree, roots + [0, 2, 4], \dur, 2, \amp, 0.5),
		Pbind(\instrument, \kick, \dur, 0.5, \amp, 0.7),
		Pbind(\instrument, \hat, \dur, 0.125, \legato, Pwrand([0.1, 1.5], [0.9, 0.1], inf),
			\amp, Pseq([0.2, 0.3, 0.7, 0.3], inf), \pan, Pwhite(-0.5, 0.5))
	])).play;

	(2 * bars + 0.5).wait;
	band.do(_.free(1));
	if(Platform.ideName == "none") { 0.exit };
};
)
