// A connection to a Polebank server. Messages go through the Server, so `bind` bundles them.
Polebank {
	var <server, <main, <>postsErrors = true;

	*new { |host = "127.0.0.1", port = 57130|
		^super.new.init(host, port)
	}

	init { |host, port|
		var name = "polebank-%-%".format(host, port).asSymbol;
		server = Server.named[name] ?? { Server.remote(name, NetAddr(host, port)) };
		main = PoleInstrument.basicNew(this, \main);
		// sclang shows no /fail by itself, since scsynth prints its own.
		OSCdef(name, { |message|
			if(postsErrors) { "Polebank: %: %".format(message[1], message[2]).warn };
			this.changed(\fail, message[1], message[2]);
		}, '/fail', server.addr).fix;
		OSCdef((name ++ "-warning").asSymbol, { |message|
			if(postsErrors) { "Polebank: %".format(message[1]).warn };
			this.changed(\warning, message[1]);
		}, '/warning', server.addr).fix;
	}

	// Runs `function` in a Routine once the server has answered.
	whenReady { |function|
		server.doWhenBooted { function.value(this) }
	}

	// Synths and patterns with no server of their own then play here.
	makeDefault {
		Server.default = server
	}

	send { |... message|
		server.listSendMsg(message)
	}

	sync {
		server.sync
	}

	bind { |function|
		server.bind(function)
	}

	// A SynthDef would win over an instrument of its name, so this and `at` free any.
	instrument { |name, voices = 16|
		this.send('/d_free', name);
		this.send('/new', "/" ++ name, \instrument, \voices, voices);
		^PoleInstrument.basicNew(this, name).describe
	}

	// In a Routine this waits, so that a pattern on the next line knows the preset's controls.
	preset { |name, preset|
		this.send('/new', "/" ++ name, \instrument, \preset, preset ? name);
		^this.at(name)
	}

	// An instrument that the server has already.
	at { |name|
		this.send('/d_free', name);
		^PoleInstrument.basicNew(this, name).fetchControls
	}

	// `from` is [min, max], for a controller that does not send 0 to 1.
	map { |address, input, low, high, curve = \lin, from|
		var span = if(low.isNil) { [] } { [low, high, curve] };
		var range = if(from.isNil) { [] } { [\from] ++ from };
		this.send('/map', address, input.asString, *(span ++ range))
	}

	panic {
		this.send('/panic')
	}

	clear {
		this.send('/clear')
	}
}
