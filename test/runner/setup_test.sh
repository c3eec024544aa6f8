#!/bin/sh
# How examples/run and test/run install what is missing, with stand-ins for apt-get, sudo and id.
repository=$(cd "$(dirname "$0")/../.." && pwd -P)
. "$(dirname "$0")/checks.sh"

mkdir bin
ln -s "$(command -v env)" "$(command -v sh)" bin

# stand_in NAME "SCRIPT"
stand_in() {
    printf '#!/bin/sh\n%s\n' "$2" >"bin/$1"
    chmod +x "bin/$1"
}

# Asks for one package that is there and two that are not.
set_up() {
    last_command="need, with $(echo bin/*)"
    : >calls
    PATH=$scratch/bin root=$repository sh -euc ". '$repository/.ci/setup.sh'; need 'tmux env libpng-dev'" >out 2>err
    check "exit status $1" [ $? -eq "$1" ]
    prints ''
}

stand_in id 'echo 1000'
set_up 1
has err 'install these first.*: tmux libpng-dev$'

stand_in apt-get 'echo "apt-get $*" >>calls; echo chatter'
set_up 1
has err 'as root, run: apt-get install tmux libpng-dev$'

stand_in sudo 'echo sudo >>calls; "$@"'
set_up 0
check "it updates and then installs, through sudo" [ "$(cut -d ' ' -f 2 calls | xargs)" = 'sudo update sudo install' ]
has calls ' tmux libpng-dev$'

stand_in id 'echo 0'
set_up 0
lacks calls sudo

stand_in apt-get 'exit 100'
set_up 1
has err 'could not install'

stand_in tmux :
stand_in pkg-config :
set_up 0
check "with nothing missing it says nothing" [ ! -s err ]

finish
