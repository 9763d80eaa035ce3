// A graph of nodes that many voices play. It keeps a SynthDesc of its controls up to date, which is
// how Pbind knows to pass them on.
PoleInstrument {
	var <bank, <name, <controlNames;

	*basicNew { |bank, name|
		^super.newCopyArgs(bank, name.asSymbol, [])
	}

	path {
		^"/" ++ name
	}

	at { |nodeName|
		^PolePort(bank, this.path +/+ nodeName)
	}

	note {
		^this[\note]
	}

	out {
		^this[\out]
	}

	add { |nodeName, type, args|
		bank.send('/new', this[nodeName].path, type, *args.asArray.asPairs);
		^this[nodeName]
	}

	// A knob that a Synth or a pattern can set by name, for its own voice.
	control { |controlName, value = 0, spec|
		var range = spec !? {
			spec = spec.asSpec;
			[\min, spec.minval, \max, spec.maxval, \curve, if(spec.warp.isKindOf(ExponentialWarp), \exp, \lin)]
		};
		controlNames = controlNames.add(controlName.asSymbol);
		this.describe;
		^this.add(controlName, \control, [\value, value] ++ range)
	}

	play { |args, target|
		^Synth(name, args, target ? bank.server)
	}

	free { |seconds = 0|
		bank.send('/free', this.path, seconds);
		SynthDescLib.global.removeAt(name)
	}

	asDefName {
		^name
	}

	// The SynthDef only carries the names. The server knows it by its idle FreeSelf, and drops it.
	describe {
		var names = ([\freq, \amp, \pan, \out, \gate, \vel] ++ controlNames).as(OrderedIdentitySet);
		var def = SynthDef(name, {
			names.do { |each| NamedControl.kr(each, 0) };
			FreeSelf.kr(0);
		});
		SynthDescLib.global.add(def.asSynthDesc)
	}

	fetchControls {
		var answered = CondVar.new, isAnswered = false;
		var responder = OSCFunc({ |message|
			// Only a name that could be a variable's can be a key of a SynthDesc.
			controlNames = message[2..].clump(5).collect(_.first).select { |each|
				"^[a-z][a-zA-Z0-9_]*$".matchRegexp(each.asString)
			};
			this.describe;
			isAnswered = true;
			answered.signalAll;
		}, '/controls.reply', bank.server.addr, nil, [this.path.asSymbol]).oneShot;
		SystemClock.sched(3, { responder.free; nil });
		bank.send('/controls', this.path);
		if(thisThread.isKindOf(Routine) and: { bank.server.addr.hasBundle.not }) {
			answered.waitFor(1, { isAnswered })
		}
	}

	printOn { |stream|
		stream << "PoleInstrument(" << this.path << ")"
	}
}
