// Eight notes, an eighth of a second apart, and then one on the instrument that patterns default to.
var server = Server.remote(\polebank, NetAddr("127.0.0.1", thisProcess.argv[0].asInteger));
server.doWhenBooted {
	fork {
		Pbind(\server, server, \instrument, \dc, \dur, Pn(0.125, 8), \legato, 0.5, \amp, 0.5).play;
		1.25.wait;
		server.bind { Synth(\default, [\freq, 330], server) };
		0.5.wait;
		0.exit;
	};
};
