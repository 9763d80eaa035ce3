// Boots, reboots and renders with the program that it is given, on the port that it is given.
var program = thisProcess.argv[0], port = thisProcess.argv[1].asInteger, folder = thisProcess.argv[2];
var until = { |isDone| while { isDone.value.not } { 0.02.wait } };

Server.program = "exec" + program.shellQuote + "scsynth";
Score.program = Server.program;
s.addr = NetAddr("127.0.0.1", port);
s.options.numOutputBusChannels = 4;
s.waitForBoot {
	var bus = Bus.control(s), first = s.pid, peaks, status;
	"clients: %\n".postf(s.maxNumClients);

	bus.set(0.25);
	s.sync;
	"read at once: %\n".postf(bus.getSynchronous);
	bus.setSynchronous(0.5);
	bus.get { |value| "written at once: %\n".postf(value) };

	OSCFunc({ |reply| if(reply[9] > 0.1) { peaks = reply[3, 5 ..] } }, "/localhostOutLevels");
	s.meter;
	{ Out.ar(3, DC.ar(0.125)) }.play;
	until.({ peaks.notNil });
	"metered: %\n".postf(peaks.collect(_ > 0.1));

	Synth(\nonesuch);
	s.sync;

	s.reboot;
	until.({ s.serverRunning and: { s.pid != first } and: { s.hasShmInterface } });
	s.sync;
	s.quit;
	until.({ s.pid.isNil });

	Score([
		[0, [\d_recv, SynthDef(\tone, { Out.ar(0, SinOsc.ar(1000, 0, 0.5)) }).asBytes]],
		[0, [\s_new, \tone, 1000, 0, 1]]
	]).recordNRT(folder +/+ "a score", folder +/+ "a sound.wav", nil, 48000, "WAV", "int24",
		duration: 1, action: { |code| status = code });
	until.({ status.notNil });
	status.exit;
};
