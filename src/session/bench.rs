//! Times an input by running its machine code over and over.

use std::time::{Duration, Instant};

use super::{Outcome, Session};
use crate::check::Purpose;

/// Runs go on until they have taken this long, and there have been enough of them.
const BUDGET: Duration = Duration::from_millis(500);
const FEWEST_RUNS: usize = 3;
const MOST_RUNS: usize = 100_000;

/// How long the runs took.
pub struct Spread {
    pub runs: usize,
    /// The first, the median and the third.
    pub quartiles: [Duration; 3],
}

impl Session {
    /// Only the first run, which warms up and is not timed, writes its output. An expression's value is
    /// stored in `_` by every run, and its calls are not inlined, so the optimiser can't drop the work.
    pub(crate) fn bench(&mut self, input: &str) -> Result<Spread, Outcome> {
        let mut times = Vec::new();
        let script = self.expression_script(input);
        self.backend.set_timing(true);
        let outcome = self.submit_with(script, Purpose::Prompt, &mut |executable, runtime| {
            let (mut result, began) = (executable.run(runtime), Instant::now());
            runtime.io.is_muted = true;
            while result.is_ok() && (times.len() < FEWEST_RUNS || times.len() < MOST_RUNS && began.elapsed() < BUDGET) {
                let started = Instant::now();
                result = executable.run(runtime);
                times.push(started.elapsed());
            }
            runtime.io.is_muted = false;
            result
        });
        self.backend.set_timing(false);
        if outcome != Outcome::SUCCESS {
            return Err(outcome);
        }
        times.sort_unstable();
        Ok(Spread { runs: times.len(), quartiles: [1, 2, 3].map(|number| times[times.len() * number / 4]) })
    }
}
