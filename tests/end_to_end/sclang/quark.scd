// A pattern passes a control that the Quark has told it about, and an error is posted.
Polebank(port: thisProcess.argv[0].asInteger).whenReady { |bank|
	var tone = bank.instrument(\tone, 2);
	var osc = tone.add(\osc, \sine, [\freq, 0]);
	tone.control(\cutoff, 100, \freq) >> osc[\freq];
	osc >> tone.out[\left];
	osc[\amp].ramp(0.5, 0.05);
	bank.map("/fader1", osc[\phase]);
	bank.map("/fader*", osc[\phase], from: [0, 127]);
	osc[\frq].value = 1;
	"bass has %".format(bank.preset(\bass).controlNames).postln;
	osc[\amp].get { |value| "got %".format(value.isNumber).postln };
	Pbind(\server, bank.server, \instrument, \tone, \cutoff, Pn(1234, 1), \dur, 5, \amp, 0.5).play;
	0.8.wait;
	0.exit;
};
