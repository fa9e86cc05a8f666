#!/usr/bin/env bash
# Runs a campaign as a Slurm job array, one shard to a task, and reports on it in a job that follows the array.
set -euo pipefail

usage() {
    cat >&2 <<'END'
usage: slurm-bench.sh [SBATCH OPTIONS] -- SHARDS FOLDER SUITE [BENCH OPTIONS]

FOLDER, which all nodes must see, gets all.csv, summary.txt, the plots, and each shard's results and log.
The same command again resumes. $SYMSYNTH is the program, by default `symsynth` from PATH.
END
    exit 2
}

run_shard() {
    local name="$folder/shard-$SLURM_ARRAY_TASK_ID-of-$shards" status=0
    "$SYMSYNTH" bench "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" --csv "$name.csv" || status=$?
    # A wrong verdict exits with 1, and that shard is complete too.
    if ((status <= 1)); then touch "$name.done"; fi
    exit "$status"
}

report() {
    local shard unfinished=() files=()
    for ((shard = 1; shard <= shards; shard++)); do
        files+=("$folder/shard-$shard-of-$shards.csv")
        [[ -e $folder/shard-$shard-of-$shards.done ]] || unfinished+=("$shard")
    done
    if ((${#unfinished[@]} > 0)); then
        echo "Unfinished shards: ${unfinished[*]}. See their logs, and submit the same command again."
        exit 1
    fi
    "$SYMSYNTH" bench --merge "${files[@]}" --csv "$folder/all.csv" >/dev/null || (($? == 1))
    # Nothing is left to run, so this only reports, with the tools in the order that was asked for.
    exec "$SYMSYNTH" bench "$@" --csv "$folder/all.csv" --plot "$folder/plot.svg" --quiet
}

submit() {
    SYMSYNTH=$(command -v "$SYMSYNTH") || { echo "slurm-bench.sh: symsynth is not on PATH; set SYMSYNTH" >&2; exit 2; }
    export SYMSYNTH
    mkdir -p "$folder"
    rm -f "$folder"/shard-*-of-"$shards".done
    local array last logs=${folder//%/%%}
    local sbatch=(sbatch --parsable --job-name=symsynth-bench ${sbatch_options[@]+"${sbatch_options[@]}"})
    array=$("${sbatch[@]}" --array="1-$shards" --output="$logs/shard-%a-of-$shards.log" \
        "$0" run_shard -- "$shards" "$folder" "$@")
    last=$("${sbatch[@]}" --dependency="afterany:${array%%;*}" --output="$logs/summary.txt" --open-mode=truncate \
        "$0" report -- "$shards" "$folder" "$@")
    echo "Job array ${array%%;*} runs the shards; job ${last%%;*} then writes $folder/summary.txt."
}

# Slurm runs this same file, with the name of the stage in front.
stage=submit
if [[ ${1-} == run_shard || ${1-} == report ]]; then
    stage=$1
    shift
fi
sbatch_options=()
while (($# > 0)) && [[ $1 != -- ]]; do
    sbatch_options+=("$1")
    shift
done
[[ $# -ge 4 && $2 =~ ^[1-9][0-9]*$ ]] || usage
shards=$2 folder=$3 SYMSYNTH=${SYMSYNTH:-symsynth}
shift 3
"$stage" "$@"
