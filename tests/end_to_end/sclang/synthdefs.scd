// Stock sclang with SynthDefs of its own. At each `listen` the test measures what is playing.
var server = Server.remote(\polebank, NetAddr("127.0.0.1", thisProcess.argv[0].asInteger));
var listen = { |name|
	var seconds;
	OSCFunc({ |message| seconds = message[message.indexOf(\seconds) + 1] }, '/stats.reply').oneShot;
	server.sync;
	0.3.wait;
	server.sendMsg('/stats');
	server.sync;
	"heard % %".format(name, seconds).postln;
	0.15.wait;
};
var note = (instrument: \bass, freq: 500, amp: 0.25, dur: 60);
Server.default = server;
server.latency = 0.05;
OSCFunc({ |message| "failed %".format(message).postln }, '/fail').fix;

server.doWhenBooted {
	var player;
	SynthDef(\bass, { |out, freq, amp, gate = 1|
		Out.ar(out, SinOsc.ar(freq) * amp * Linen.kr(gate, 0.01, 1, 0.01, Done.freeSelf))
	}).add;
	SynthDef(\swap, { |out, gain = 1| ReplaceOut.ar(out, In.ar(out, 2).reverse * gain) }).add;

	player = { SinOsc.ar(700) * 0.5 }.play.onFree { "freed".postln };
	listen.(\function);
	player.release;

	Ndef(\pitch, { DC.kr(900) });
	Ndef(\tone, { |freq = 300| SinOsc.ar(freq) * [0.25, 0.125] }).play;
	listen.(\ndef);
	Ndef(\tone).map(\freq, Ndef(\pitch));
	Ndef(\tone)[1] = \filter -> { |in| in * 2 };
	listen.(\mapped);
	Ndef.clear;

	player = Pfx(Pbind(*note.asPairs), \swap, \gain, 2).play;
	listen.(\pfx);
	player.stop;
	server.defaultGroup.freeAll;

	// The effect is on the pattern's own bus, so it leaves the other Synth alone.
	Synth(\bass, [\freq, 500, \amp, 0.125]);
	player = Pbus(Pfx(Pbind(*note.asPairs), \swap), 0.01, 0.01).play;
	listen.(\pbus);
	player.stop;
	server.defaultGroup.freeAll;

	player = Pmono(\bass, \freq, Pseq([300, 1200]), \dur, Pseq([0.05, 60]), \amp, 0.5).play;
	listen.(\pmono);
	server.volume = -6.0206;
	listen.(\volume);
	server.volume = 0;
	player.stop;

	{ IFFT(FFT(LocalBuf(64), SinOsc.ar)) }.play;
	listen.(\stopped);
	(dur: 60).play;
	listen.(\default);
	0.exit;
};
