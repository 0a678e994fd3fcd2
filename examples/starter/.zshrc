source ~/.profile

HISTFILE=~/.zsh_history
HISTSIZE=50000
SAVEHIST=50000
setopt auto_cd hist_ignore_dups share_history

autoload -Uz compinit && compinit
PROMPT='%F{blue}%~%f %# '

alias g=git
alias ll='ls -lh'

[[ -f ~/.zshrc.local ]] && source ~/.zshrc.local
