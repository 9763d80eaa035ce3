// Plays on and on, whatever becomes of the server.
var server = Server.remote(\polebank, NetAddr("127.0.0.1", thisProcess.argv[0].asInteger));
server.doWhenBooted {
	server.volume = -6.0206;
	inf.do { |count|
		var synth = Synth(\kick, [\tune, 100, \decay, 0.1], server);
		synth.onFree { "ended %".format(count).postln };
		0.1.wait;
		synth.release;
	};
};
