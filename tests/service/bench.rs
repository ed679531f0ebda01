use serde_json::Value;

use crate::cli::run;

#[test]
fn bench_tabulates_against_a_reference_and_resumes() {
    let folder = tempfile::tempdir().unwrap();
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let dead_end = r#"{"depot": "a", "streets": [{"from": "a", "to": "b", "cost": 11, "demand": 1}]}"#;
    std::fs::create_dir(folder.path().join("set")).unwrap();
    std::fs::write(folder.path().join("set/=a|b.json"), dead_end).unwrap();
    std::fs::write(folder.path().join("known.csv"), "instance,best_known\n=a|b,20\n").unwrap();
    let bench = |seeds: usize| {
        run(
            folder.path(),
            &format!(
                "bench set --algorithm anneal,maens --iterations 3 --reference known.csv --seeds {seeds}"
            ),
        )
    };

    let (succeeded, table, progress) = bench(2);
    assert!(succeeded && progress.lines().count() == 4, "{progress}");
    assert!(
        table.contains(r"| '=a\|b | maens | 22 | 22.0 | 0.0 | 1.0 |") && table.contains("| 20 | +10.00% |"),
        "{table}"
    );
    assert_eq!(read("bench.md"), table);
    assert!(read("bench.summary.csv").contains("\nset,'=a|b,anneal,2,22,22.0,0.0,1.0,"));

    // As if it had been killed while writing its last row.
    let runs = read("bench.csv");
    std::fs::write(folder.path().join("bench.csv"), &runs[..runs.len() - 9]).unwrap();
    assert_eq!(bench(3).2.lines().count(), 3);
    assert_eq!(read("bench.csv").lines().count(), 1 + 6);
}

#[test]
fn bench_goes_on_past_a_bad_file_and_spares_one_that_is_not_its_own() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("notes.txt"), "precious").unwrap();
    let (succeeded, table, errors) =
        run(folder.path(), "bench notes.txt town.json --iterations 200 --objective cost_and_makespan");
    assert!(
        !succeeded
            && errors.contains("notes.txt cannot be used")
            && table.contains("| Purity | Hypervolume |"),
        "{errors}"
    );
    assert!(run(folder.path(), "bench town.json --output notes.txt").2.contains("it holds something else"));
    assert_eq!(std::fs::read_to_string(folder.path().join("notes.txt")).unwrap(), "precious");
}

#[test]
fn bench_records_parameters_and_traces_draws_curves_and_compares_algorithms() {
    let folder = tempfile::tempdir().unwrap();
    let read = |name: &str| std::fs::read_to_string(folder.path().join(name)).unwrap();
    let command = "bench town.json --algorithm anneal,sahid:construction_only=1 --iterations 2000 --seeds 5";

    let (succeeded, table, errors) = run(folder.path(), command);
    assert!(succeeded, "{errors}");
    assert!(table.contains("| anneal | sahid:construction_only=1 | 1 | 0 | 0 | -"), "{table}");
    assert!(read("bench.comparison.csv").ends_with(",win\n"));

    let records: Vec<Value> =
        read("bench.runs.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let params = &records[9]["params"];
    assert_eq!([&params["construction_only"], &params["cut_probability"]], [1.0, 0.1]);
    let last_cost = records[0]["trace"].as_array().unwrap().last().unwrap()["best_cost"].to_string();
    assert_eq!(read("bench.csv").lines().nth(1).unwrap().split(',').nth(4), Some(last_cost.as_str()));

    // A repeated command draws the same curves from the stored traces.
    let curves = read("bench.convergence.svg");
    assert_eq!(curves.matches("<polyline points=\"").count() - curves.matches("points=\"\"").count(), 2);
    assert_eq!(run(folder.path(), command).2, "");
    assert_eq!(read("bench.convergence.svg"), curves);
}
