# shellcheck shell=bash
# Input straight through ALSA. The kernel's loopback card is the microphone.

plug_microphone() {
  modprobe snd-aloop index=3
  udevadm settle
}

# sing HERTZ: a quarter of full scale on both channels of hw:3,1.
sing() {
  printf '%s\n' "/new /main/a sine freq $1 amp 0.25" '/connect /main/a /main/out/left' \
    '/connect /main/a /main/out/right' >/run/sing.pole
  polebank render /run/sing.pole --seconds 20 --format pcm16 --output /run/sing.wav
  aplay --quiet -D plughw:3,0 /run/sing.wav &
  soon grep -q RUNNING /proc/asound/card3/pcm0p/sub0/status
}

pass_input_on() {
  polectl send /new /main/mic input channel 1
  polectl send /connect /main/mic /main/out/left
}

case_from_another_card() {
  plug_microphone
  sing 1000
  serve --device hw:0 --inputs 2 --input-device hw:3,1 --midi none
  pass_input_on
  soon logged "listening to 'Loopback"
  sleep 1
  hear hda sine 1000
  polebank devices | grep "input 'Loopback"
  quit
}

case_is_lost_and_comes_back() {
  serve --device hw:0 --inputs 2 --input-device hw:3,1 --midi none
  pass_input_on
  soon logged 'without the input: there is no alsa input'
  plug_microphone
  soon logged "listening to 'Loopback"
  echo snd_aloop.0 >/sys/bus/platform/drivers/snd_aloop/unbind
  soon logged 'without the input: alsa input .* fails'
  play_sine 440
  hear hda sine 440
  polectl send /free /main/osc

  echo snd_aloop.0 >/sys/bus/platform/drivers/snd_aloop/bind
  udevadm settle
  sing 2000
  sleep 1.5
  hear hda pitch 2000
  stat_is lost 0
  quit
}

case_is_the_outputs_own_card_unless_named() {
  plug_microphone
  serve --device hw:3,0 --inputs 1 --midi none
  soon logged "listening to 'Loopback.*hw:3,0"
  quit
  serve --device hw:0 --inputs 1 --midi none
  soon logged 'card has no input; name another'
  play_sine 440
  hear hda sine 440
  quit
}
