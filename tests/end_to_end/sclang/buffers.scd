// Stock sclang moves samples to and from buffers, and records. It quits the server while a second
// recording goes on.
var server = Server.remote(\polebank, NetAddr("127.0.0.1", thisProcess.argv[0].asInteger));
var folder = thisProcess.argv[1];
var values = FloatArray.fill(5000, { |i| (i * 0.01).sin });
var expect = { |name, action|
	var condition = Condition();
	action.({ |result| "% %".format(name, result).postln; condition.test_(true).signal });
	condition.wait;
};
Server.default = server;
OSCFunc({ |message| "failed %".format(message).postln }, '/fail').fix;

server.doWhenBooted {
	var loaded, sent, cued;
	expect.("loadCollection", { |done|
		loaded = Buffer.loadCollection(server, values, 2, { |b| done.([b.numFrames, b.numChannels]) })
	});
	expect.("loadToFloatArray", { |done| loaded.loadToFloatArray(action: { |a| done.(a == values) }) });
	expect.("sendCollection", { |done|
		sent = Buffer.sendCollection(server, values, action: { done.(true) })
	});
	expect.("getn", { |done| sent.getn(4990, 10, { |a| done.(a.as(FloatArray) == values[4990..]) }) });
	expect.("getToFloatArray", { |done| sent.getToFloatArray(action: { |a| done.(a == values) }) });

	// One of our own instruments on the left, and a file from the disk on the right.
	sent.write(folder +/+ "sent.aiff", "aiff", "float");
	cued = Buffer.cueSoundFile(server, folder +/+ "sent.aiff", 0, 1);
	server.sync;
	Synth(\tone, [\freq, 500, \amp, 0.5, \pan, -1]);
	{ DiskIn.ar(1, cued, 1) * 0.25 }.play(outbus: 1);
	0.2.wait;
	server.record(folder +/+ "stopped.wav", duration: 0.5);
	1.0.wait;
	server.sync;
	server.record(folder +/+ "quit.wav");
	0.5.wait;
	server.sendMsg('/quit');
	0.exit;
};
