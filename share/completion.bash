# shellcheck shell=bash
# Completes chyle's command line in bash. Written by tools/generate-docs: do not edit.

_chyle() {
  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} flags="" words=""
  case ${COMP_WORDS[1]} in
    run) flags="--help --out --set --plugin-path --strict --threads" ;;
    check) flags="--help --set --plugin-path --strict" ;;
    resume) flags="--help --set --plugin-path --strict" ;;
    report) flags="--help --out" ;;
    movie) flags="--help --out --field --range --view --from --to --diagnostic --slice --side --cut --surfaces --fps --width --see-through --arrows" ;;
    sweep) flags="--help --out --jobs --slurm --set --plugin-path --strict" ;;
    converge) flags="--help --out --levels --coarser --methods --jobs --slurm --set --plugin-path --strict" ;;
    plugins) flags="--help --plugin-path --3d" ;;
    schema) flags="--help --plugin-path --3d" ;;
    new-plugin) flags="--help --kind --python --3d" ;;
    import) flags="--help --out --first-index --skip-unsupported --refine --density --viscosity --step --end --size --origin --cells" ;;
  esac
  if ((COMP_CWORD == 1)); then
    words="run check resume report movie sweep converge plugins schema new-plugin import --help --version"
  elif [[ $word == -* ]]; then
    words=$flags
  elif [[ $before == --kind ]]; then
    words="structure coupling scalar schedule part network force source fluid stepper diagnostic"
  elif [[ $before == plugins ]]; then
    words=$("${COMP_WORDS[0]}" plugins 2>/dev/null | awk '/^  [a-z]/ { print $1 }')
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _chyle chyle
