// A node, or one of its ports: `osc` and `osc[\freq]`.
PolePort {
	var <bank, <path;

	*new { |bank, path|
		^super.newCopyArgs(bank, path)
	}

	at { |portName|
		^PolePort(bank, path +/+ portName)
	}

	// Returns the destination, so that `osc >> filter >> amp` makes a chain.
	connect { |destination, depth = 1, seconds = 0|
		bank.send('/connect', path, destination.asString, depth, seconds);
		^destination
	}

	>> { |destination|
		^this.connect(destination)
	}

	disconnect { |destination, seconds = 0|
		bank.send('/disconnect', path, destination.asString, seconds)
	}

	// For all voices. A Synth's own `set` changes that voice alone.
	set { |... pairs|
		pairs.pairsDo { |input, value| this[input].value = value }
	}

	value_ { |value|
		bank.send(path, value)
	}

	ramp { |value, seconds = 1, curve = \lin|
		bank.send(path, value, seconds, curve)
	}

	get { |action|
		OSCFunc({ |message| action.value(message[1]) }, path, bank.server.addr).oneShot;
		bank.send('/get', path)
	}

	free { |seconds = 0|
		bank.send('/free', path, seconds)
	}

	// So that a port and a plain path can stand for each other.
	asString {
		^path
	}

	printOn { |stream|
		stream << path
	}
}
