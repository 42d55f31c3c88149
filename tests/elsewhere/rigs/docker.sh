#!/bin/sh
# Answers as docker would, and notes each call in `$OUTSIDE/calls`. It has every image, and a
# container is just a process. `$SECURITY` is what `docker info` reports.

echo "$*" >> "$OUTSIDE/calls"
case $1 in
    --version) echo "Docker version 28.0.0" ;;
    info) echo "[name=seccomp $SECURITY]" ;;
    image) printf 'sha256:%064d\n' 7 ;;
    run)
        # Past the options, the image, and the script that would be the container's first process.
        while [ "$1" != -c ]; do shift; done
        shift 3
        exec "$@"
        ;;
esac
