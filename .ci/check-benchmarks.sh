#!/usr/bin/env bash
# Solves one file of each benchmark set and a sample of fleet instances, and has checkers that share no code with
# arcroute walk the plans. BENCHMARKS is a folder with instances/, fleets/, check_plan.py and check_fleet.py;
# none of them is part of this repository.
set -euo pipefail
arcroute=$1
benchmarks=${BENCHMARKS:-../shared}
if [ ! -f "$benchmarks/check_plan.py" ]; then
    echo "No benchmark files in $benchmarks, so none were checked"
    exit 0
fi

while read -r file algorithm iterations; do
    printf '%s, %s: ' "$file" "$algorithm"
    "$arcroute" solve "$benchmarks/instances/$file" --algorithm "$algorithm" --iterations "$iterations" 2>/dev/null |
        python3 "$benchmarks/check_plan.py" "$benchmarks/instances/$file" -
done <<END
gdb/gdb8.dat anneal 5000
val/val4D.dat anneal 5000
egl/egl-s4-C.dat anneal 5000
egl-g/egl-g2-E.dat anneal 5000
beullens/C01.dat anneal 5000
hefei/Hefei-10.txt anneal 5000
beijing/Beijing-3.txt anneal 5000
denmark/F1_g-6.txt anneal 5000
denmark/S2_g-1.txt path-scanning 5
val/val4D.dat maens 3
egl/egl-s2-A.dat rdg-maens 3
egl/egl-s2-A.dat irdg-maens 3
hefei/Hefei-5.txt sahid 100
pgdb/pgdb8.txt mard 100
pval/pval4D.txt anneal 5000
pg/pG1-A.txt anneal 5000
mixed/Lpr-b-03.txt anneal 5000
mixed/Lpr-a-02.txt maens 3
dumps/Cen-IF-a.dat anneal 5000
END

if [ -f "$benchmarks/check_bound.py" ]; then
    for file in gdb/gdb8.dat val/val4D.dat egl/egl-s4-C.dat beullens/C01.dat hefei/Hefei-5.txt denmark/F1_g-6.txt; do
        printf '%s, lower bound: ' "$file"
        "$arcroute" bound "$benchmarks/instances/$file" --time-limit 1 2>/dev/null |
            python3 "$benchmarks/check_bound.py" "$benchmarks/instances/$file" -
    done
fi

if [ ! -f "$benchmarks/check_fleet.py" ] || [ ! -d "$benchmarks/fleets" ]; then
    echo "No fleet instances in $benchmarks, so none were checked"
    exit 0
fi

for name in types depots compartments windows tips short-fleet everything BHW12 CBMix19; do
    printf '%s: ' "$name"
    "$arcroute" solve "$benchmarks/fleets/$name.json" --iterations 5000 |
        python3 "$benchmarks/check_fleet.py" "$benchmarks/fleets/$name.json" -
done
