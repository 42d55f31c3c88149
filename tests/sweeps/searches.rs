//! Random and model-based search.

use super::{echoing, training};

fn numbers(commands: &[String]) -> Vec<f64> {
    commands.iter().filter_map(|it| it.parse().ok()).collect()
}

#[test]
fn same_seed_gives_the_same_trials_within_the_bounds() {
    let search = |seed| {
        let arguments = format!("run v=loguniform[1e-5:1e-1] --max-trials 6 --seed {seed}");
        numbers(&echoing("0").flo(&arguments).succeeded().commands)
    };
    let drawn = search(1);
    assert!(drawn.len() == 6 && drawn.iter().all(|it| (1e-5..=1e-1).contains(it)), "{drawn:?}");
    assert!(drawn == search(1) && drawn != search(2));
}

#[test]
fn int_gets_whole_numbers_and_each_once() {
    let search = training().flo("run x=uniform[1:4]");
    search.ran_in_any_order(["data", "1", "2", "3", "4"]);
}

#[test]
fn max_trials_picks_from_a_grid() {
    let mut picked = echoing("0").flo("run v=range[1:1e9] --max-trials 3").commands;
    picked.dedup();
    assert_eq!(picked.len(), 3);
}

#[test]
fn model_goes_where_the_objective_is_good() {
    let mean_of_the_last = |flag| {
        let search =
            training().flo(&format!("run x=uniform[3:99] {flag} loss --seed 1 --max-trials 12"));
        numbers(&search.succeeded().says("model-based").commands)[6..].iter().sum::<f64>() / 6.0
    };
    assert!(mean_of_the_last("--minimize") + 30.0 < mean_of_the_last("--maximize"));
}

#[test]
fn jobs_do_not_change_a_search_whose_trials_take_turns() {
    let search = |jobs| {
        let arguments =
            format!("run x=uniform[1:99] --minimize loss --seed 2 --max-trials 6 -j {jobs}");
        training().flo(&arguments).succeeded().commands.clone()
    };
    assert_eq!(search(1), search(4));
}
