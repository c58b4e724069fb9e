# shellcheck shell=bash
# Bash completion for relata. It asks the program, so it knows the commands of any version.

# Adds those of the lines on standard input that start with $1.
_relata_offer() {
    local line
    while IFS= read -r line; do
        [[ -z $line || $line != "$1"* ]] || COMPREPLY+=("$line")
    done
}

# $1 is -f for files and folders, or -d for folders.
_relata_offer_paths() {
    compopt -o filenames 2>/dev/null
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen "$1" -- "$2")
}

# Runs a command that names something unknown, and prints the known names from its hint.
_relata_known_names() {
    "$@" 2>&1 </dev/null | sed -n 's/^  hint: .* are: //p' | tr -s ', ' '\n'
}

# What the help $1 calls the value of the option $2; nothing for a flag.
_relata_value_name() {
    local pattern=$'\n'" +((-[a-zA-Z]), )?(--[a-z-]+) ([^ "$'\n'"]+)" rest=${1#*Options:}
    while [[ $rest =~ $pattern ]]; do
        if [[ $2 == "${BASH_REMATCH[2]:-none}" || $2 == "${BASH_REMATCH[3]}" ]]; then
            echo "${BASH_REMATCH[4]}"
            return
        fi
        rest=${rest#*"${BASH_REMATCH[0]}"}
    done
}

# Whether no operand stands before the cursor, going by the help $1.
_relata_at_first_operand() {
    local i
    for ((i = 2; i < COMP_CWORD; i++)); do
        [[ ${COMP_WORDS[i]} == -?* ]] || return 1
        [[ -n $(_relata_value_name "$1" "${COMP_WORDS[i]}") ]] || continue
        ((i++))
        # Bash splits --set=a=b at each sign.
        [[ ${COMP_WORDS[i]-} != = ]] || ((i++))
        while [[ ${COMP_WORDS[i + 1]-} == = ]]; do ((i += 2)); done
    done
}

_relata() {
    local program=${1/#\~/$HOME} word=$2 command=${COMP_WORDS[1]} help before
    COMPREPLY=()
    if ((COMP_CWORD == 1)) || [[ $command == help && $COMP_CWORD == 2 ]]; then
        _relata_offer "$word" < <("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([^ ]*\).*/\1/p')
        [[ $word != -* ]] || _relata_offer "$word" <<<$'--help\n--version'
        return 0
    fi
    help=$("$program" "$command" --help 2>/dev/null) || return 0
    before=${COMP_WORDS[COMP_CWORD - 1]}
    [[ $before != = ]] || before=${COMP_WORDS[COMP_CWORD - 2]}
    local value
    value=$(_relata_value_name "$help" "$before")
    if [[ $value == *'|'* ]]; then
        _relata_offer "$word" <<<"${value//|/$'\n'}"
    elif [[ $value == DIR ]]; then
        _relata_offer_paths -d "$word"
    elif [[ $value == FILE* ]]; then
        _relata_offer_paths -f "$word"
    elif [[ -n $value && $value != '['* ]]; then
        return 0
    elif [[ $word == -* ]]; then
        _relata_offer "$word" < <(sed -n 's/^ \{2,6\}\(-., \)\?\(--[a-z-]*\).*/\2/p' <<<"${help#*Options:}")
    elif [[ $help == "Usage: relata $command TARGET"* && $word != */* ]] &&
        _relata_at_first_operand "$help"; then
        _relata_offer "$word" < <(_relata_known_names "$program" "$command" '?' '?')
    else
        if [[ $help == "Usage: relata $command RULES"* ]] && _relata_at_first_operand "$help"; then
            _relata_offer "$word" < <(_relata_known_names "$program" lint '?')
        fi
        _relata_offer_paths -f "$word"
    fi
    return 0
}

complete -F _relata relata
