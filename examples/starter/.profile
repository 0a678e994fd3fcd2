export EDITOR=nvim
export LESS=-FRX

case :$PATH: in
  *:"$HOME/.local/bin":*) ;;
  *) PATH=$HOME/.local/bin:$PATH ;;
esac
