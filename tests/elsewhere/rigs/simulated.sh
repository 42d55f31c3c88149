#!/bin/sh
# Stands for sbatch, squeue, scontrol or scancel, whichever name it has in HOME/bin. It starts each
# job at once, and forgets an array when the last of that has ended. These files in HOME change that:
#
#   limit    the most jobs in one array
#   serial   the jobs of an array run one after the other
#   held     no job starts
#   down     every call fails, as if the controller were away
#   mute     the next sbatch gets through, but its answer does not
#   refusal  what sbatch says in place of taking a job
home=${0%/bin/*} name=${0##*/}
echo "$name $*" >> "$home/calls"
if [ -e "$home/down" ]; then
    echo "$name: error: Unable to contact slurm controller (connect failure)" >&2
    exit 1
fi

run_one() {
    while [ -e "$home/held" ] && [ ! -e "$job/cancelled" ]; do sleep 0.05; done
    state='COMPLETED|None'
    if [ ! -e "$job/cancelled" ]; then
        SLURM_ARRAY_TASK_ID=$1 sh "$job/script" &
        echo $! >> "$job/pids"
        wait $! || state='FAILED|NonZeroExitCode'
    fi
    [ ! -e "$job/cancelled" ] || state='CANCELLED|None'
    echo "$1 $state" >> "$job/ended"
}

run_all() {
    trap '' HUP
    index=0
    while [ $index -le "${last:-0}" ]; do
        if [ -e "$home/serial" ]; then run_one $index; else run_one $index & fi
        index=$((index + 1))
    done
    wait
    mv "$job" "$home/over-${job##*/}"
}

case $name in
sbatch)
    if [ -e "$home/refusal" ]; then
        cat "$home/refusal" >&2
        exit 1
    fi
    for word; do
        case $word in --array=0-*) last=${word#*=0-} ;; esac
    done
    number=$(grep -c ^sbatch "$home/calls")
    job=$home/jobs/$number
    mkdir "$home/new"
    cp "$word" "$home/new/script"
    echo "${last:--1} ${word##*/}" > "$home/new/ended"
    mv "$home/new" "$job"
    (exec < /dev/null > /dev/null 2>&1 && run_all) &
    if rm "$home/mute" 2> /dev/null; then
        echo "sbatch: error: Socket timed out on send/recv operation" >&2
        exit 1
    fi
    echo "$number"
    ;;
squeue)
    for job in "$home"/jobs/*; do
        awk -v number="${job##*/}" '
            NR == 1 { last = $1; script = $2; next }
            { state[$1] = $2 }
            END {
                for (i = 0; script && (i <= last || i == 0); i++)
                    print "flo-row|" number (last < 0 ? "" : "_" i) "|" \
                        (i in state ? state[i] : "RUNNING|None") "|" script
            }' "$job/ended" 2> /dev/null || :
    done
    ;;
scontrol)
    echo "MaxArraySize            = $(cat "$home/limit" 2> /dev/null || echo 1001)"
    ;;
scancel)
    for number; do
        touch "$home/jobs/$number/cancelled"
        xargs kill < "$home/jobs/$number/pids"
    done
    ;;
esac
