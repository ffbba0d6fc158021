//! Times each program in this folder against its twin in C, and prints the ratios as a table.
//!
//! `cargo bench` runs them all, and `cargo bench -- life heat` some. `CC` names the C compiler.

use std::error::Error;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

type Outcome<T> = Result<T, Box<dyn Error>>;

/// The best of so many counts, since noise only ever adds time.
const RUNS: usize = 5;

/// Seconds from start to exit, and the output.
fn run(command: &mut Command, input: &Path) -> Outcome<(f64, Vec<u8>)> {
    let started = Instant::now();
    let ended = command.stdin(File::open(input)?).output()?;
    if !ended.status.success() {
        return Err(format!("{command:?} failed: {}", String::from_utf8_lossy(&ended.stderr)).into());
    }
    Ok((started.elapsed().as_secs_f64(), ended.stdout))
}

/// The C twin's best time, and the program's. They take turns, so that both meet the same noise.
fn compare(program: &Path, compiler: &str) -> Outcome<[f64; 2]> {
    let twin = Path::new(env!("CARGO_TARGET_TMPDIR")).join("twin").with_extension(std::env::consts::EXE_EXTENSION);
    let input = program.with_file_name("input");
    run(Command::new(compiler).args(["-O2", "-o"]).args([&twin, &program.with_extension("c")]).arg("-lm"), &input)?;
    let mut best = [f64::INFINITY; 2];
    for _ in 0..RUNS {
        let (in_c, expected) = run(&mut Command::new(&twin), &input)?;
        let (in_sct, output) = run(Command::new(env!("CARGO_BIN_EXE_sct")).arg(program), &input)?;
        if output != expected {
            return Err(format!("{} and its twin disagree", program.display()).into());
        }
        best = [best[0].min(in_c), best[1].min(in_sct)];
    }
    Ok(best)
}

fn programs(wanted: &[String]) -> Outcome<Vec<PathBuf>> {
    let mut programs = Vec::new();
    for folder in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("benches"))? {
        let folder = folder?.path();
        if folder.is_dir() && (wanted.is_empty() || wanted.iter().any(|name| folder.ends_with(name))) {
            let files = fs::read_dir(folder)?.map(|file| Ok(file?.path())).collect::<Outcome<Vec<_>>>()?;
            programs
                .extend(files.into_iter().filter(|file| file.extension().is_some_and(|extension| extension != "c")));
        }
    }
    programs.sort();
    if programs.is_empty() { Err("no benchmark has that name".into()) } else { Ok(programs) }
}

fn main() -> Outcome<()> {
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let (compiler, programs) = (std::env::var("CC").unwrap_or("gcc".to_owned()), programs(&wanted)?);
    println!("| program | {compiler} -O2 (s) | sct ÷ {compiler} |\n|---|--:|--:|");
    let mut logarithms = 0.0;
    for program in &programs {
        let [in_c, in_sct] = compare(program, &compiler)?;
        println!("| {} | {in_c:.2} | {:.2} |", program.file_name().unwrap_or_default().display(), in_sct / in_c);
        logarithms += (in_sct / in_c).ln();
    }
    println!("| geometric mean | | {:.2} |", (logarithms / programs.len() as f64).exp());
    Ok(())
}
