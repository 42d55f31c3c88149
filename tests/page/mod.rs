//! `flo status --serve`

mod answers;
mod browser;
mod in_a_browser;
mod refusals;
mod site;

/// `train` gives a curve whose end is its `rate`.
const TRAINING: &str = "
    tasks:
      - name: train
        creates: model
        depends: train.sh
        params: {rate: 5}
        command: sh train.sh {{rate}}; echo {{rate}} > model
";
const TRAIN_SCRIPT: &str = "echo loss: 100\necho loss: $1\n";
