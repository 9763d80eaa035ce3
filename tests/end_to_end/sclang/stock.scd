// Stock sclang. At each `listen` the test is told to measure what is playing.
var options = ServerOptions().protocol_(thisProcess.argv[1].asSymbol);
var server = Server.remote(\polebank, NetAddr("127.0.0.1", thisProcess.argv[0].asInteger), options);
var listen = { |name|
	var seconds;
	OSCFunc({ |message| seconds = message[message.indexOf(\seconds) + 1] }, '/stats.reply').oneShot;
	0.2.wait;
	server.sendMsg('/stats');
	server.sync;
	"heard % %".format(name, seconds).postln;
	0.2.wait;
};
Server.default = server;
OSCFunc({ |message| "failed %".format(message).postln }, '/fail').fix;

server.doWhenBooted {
	var synth, group, bus;
	synth = Synth(\tone, [\freq, 500, \amp, 0.5, \pan, -1]).onFree { "freed".postln };
	listen.(\new);
	synth.set(\freq, 750, 'osc/pitch', 12);
	synth.setn(\amp, [0.25, 1]);
	synth.get(\amp) { |value| "amp is %".format(value).postln };
	listen.(\set);
	synth.run(false);
	listen.(\paused);
	synth.run(true);
	server.volume = -6.0206;
	listen.(\volume);
	server.volume = 0;
	synth.release(0.05);
	listen.(\released);

	group = Group();
	bus = Bus.control(server).set(600);
	server.makeBundle(0.05) { Synth(\tone, [\freq, bus.asMap, \amp, 0.5, \pan, -1], group) };
	0.1.wait;
	bus.set(900);
	listen.(\bus);
	server.defaultGroup.queryTree;
	group.set(\gate, 0);
	listen.(\group);

	Synth(\nonesuch);
	Pmono(\tone, \freq, Pseq([300, 1200]), \dur, Pseq([0.05, 60]), \amp, 0.5, \pan, -1).play;
	0.2.wait;
	listen.(\pmono);
	CmdPeriod.run;
	fork {
		listen.(\stopped);
		Pbind(\instrument, \tone, \dur, Pn(0.01, 20), \legato, Pseq([0, 1e-6], inf)).play;
		0.4.wait;
		listen.(\legato);
		0.exit;
	};
};
