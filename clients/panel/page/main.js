import { Synth } from './model/synth.js';
import { PatchView } from './patch/patch_view.js';
import { PlayView } from './play/play_view.js';
import { SeeView } from './see/see_view.js';
import { setUpDock } from './shell/dock.js';
import { setUpHeader } from './shell/header.js';
import { setUpInstrumentBar } from './shell/instrument_bar.js';
import { setUpNotices } from './shell/notices.js';
import { PatchesDialog } from './shell/patches_dialog.js';
import { letSecondFingerClick } from './shell/second_finger.js';
import { Tabs } from './shell/tabs.js';

const synth = new Synth();
setUpNotices(synth.link);
setUpHeader(synth);
setUpInstrumentBar(synth);
setUpDock(synth);
new PatchesDialog(synth);
letSecondFingerClick();

const see = new SeeView(synth);
const patch = new PatchView(synth, (node) => {
  see.lookAt(node);
  tabs.open('see');
});
const tabs = new Tabs(synth, { play: new PlayView(synth), patch, see });
synth.link.connect();
