# For an rc file that has the zsh tool's line: this loads dotfiler's completions.
source "${${(%):-%x}:A:h}/completions/_dotfiler"
