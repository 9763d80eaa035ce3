# shellcheck shell=bash
# Completion for polebank and polectl. It asks the program itself, so it knows every option.

_polebank_words() {
  local program=$1 word=$2 previous=$3 commands each command='' help
  commands=$("$program" --help | sed -n '/^Subcommands:/,$s/^  \([a-z-]\+\).*/\1/p')
  for each in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    if [[ -z $command ]] && grep -qxF -e "$each" <<<"$commands"; then command=$each; fi
  done
  help=$("$program" ${command:+"$command"} --help)

  if [[ $word == -* && $command == scsynth ]]; then
    grep -ow -e '-[a-zA-Z]' <<<"$help" | sort -u
    "$program" serve --help | grep -o '^  -[^ ]*' | grep -o -e '--[a-z-]*'
  elif [[ $word == -* ]]; then
    grep -o '^  -[^ ]*' <<<"$help" | grep -o -e '--[a-z-]*'
  elif [[ $previous == --* && -n $command ]]; then
    grep -F -e "$previous " <<<"$help" | sed -n 's/.*{\([a-z0-9,]*\)}.*/\1/p' | tr , '\n'
  elif [[ -z $command ]]; then
    echo "$commands"
  elif [[ $command == units ]]; then
    "$program" units | sed -n 's/^\([a-z0-9]\+\):.*/\1/p'
  elif [[ $command == ugens ]]; then
    "$program" ugens | sed '/^$/,$d; s/ .*//'
  elif [[ $command == presets ]]; then
    "$program" presets | cut -d ' ' -f 1
  fi
}

_polebank() {
  mapfile -t COMPREPLY < <(compgen -W "$(_polebank_words "$@" 2>/dev/null)" -- "$2")
}

complete -o default -F _polebank polebank polectl
