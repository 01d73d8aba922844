/** Each script hands the words typed so far to emsctl, and offers files when it has no answer. */
export const SCRIPTS: Readonly<Record<string, string>> = {
  bash: `_emsctl() {
  local words candidate typed
  # The shell's own words are also split at : and =, which codes and values contain.
  read -ra words <<< "\${COMP_LINE:0:COMP_POINT}"
  [[ \${COMP_LINE:COMP_POINT-1:1} == ' ' ]] && words+=('')
  typed=\${words[\${#words[@]}-1]}
  COMPREPLY=()
  while IFS= read -r candidate; do
    COMPREPLY+=("\${candidate#"\${typed%"\${typed##*[:=]}"}"}")
  done < <(emsctl completion --candidates -- "\${words[@]:1}" 2>/dev/null)
}
complete -o default -F _emsctl emsctl
`,
  zsh: `#compdef emsctl
_emsctl() {
  local -a candidates
  candidates=(\${(f)"$(emsctl completion --candidates -- "\${(@)words[2,CURRENT]}" 2>/dev/null)"})
  if (( \${#candidates} )); then compadd -- $candidates; else _files; fi
}
if [[ $funcstack[1] == _emsctl ]]; then _emsctl "$@"; else compdef _emsctl emsctl; fi
`,
  fish: `function __emsctl_candidates
  set -l words (commandline -opc)
  set -l typed (commandline -ct)
  set -l candidates (emsctl completion --candidates -- $words[2..-1] "$typed" 2>/dev/null)
  if set -q candidates[1]
    printf '%s\\n' $candidates
  else
    __fish_complete_path "$typed"
  end
end
complete -c emsctl -f -a '(__emsctl_candidates)'
`,
};
