# A stand-in for a synthesis tool. The spec that it is given is a shell script that says how to behave.
. "$1"
