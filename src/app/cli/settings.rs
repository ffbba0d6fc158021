//! The options that every subcommand takes, and the setup that they make.

use std::io::{self, IsTerminal};
use std::time::Duration;

use clap::{Args, ColorChoice, ValueEnum};

use crate::app::setup::Setup;
use crate::session::{Language, Limits, Options, language_named};
use crate::stdio::Colours;

#[derive(Args)]
#[command(next_help_heading = "Options for every command")]
pub struct Settings {
    /// simplicty, cfpl, cmple, spyc or plain [default: by the file's extension, or simplicty]
    #[arg(long, global = true, value_name = "NAME", value_parser = language, overrides_with = "lang")]
    lang: Option<&'static Language>,

    /// Make every warning an error
    #[arg(long, global = true, overrides_with = "strict")]
    strict: bool,

    /// Make random numbers repeatable
    #[arg(long, global = true, value_name = "N", allow_negative_numbers = true, value_parser = seed, overrides_with = "seed")]
    seed: Option<u64>,

    /// When to use colours; `auto` obeys NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", overrides_with = "color")]
    color: ColorChoice,

    /// How to write diagnostics; `json` gives one object a line
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human", overrides_with = "message_format")]
    message_format: MessageFormat,

    /// -O0 turns the optimiser off
    #[arg(short = 'O', global = true, value_name = "LEVEL", value_parser = clap::value_parser!(u8).range(0..=3), overrides_with = "level")]
    level: Option<u8>,

    /// Show how long each stage took, on standard error
    #[arg(long, global = true, overrides_with = "time")]
    time: bool,

    /// Stop a program that runs for longer
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds, overrides_with = "time_limit")]
    time_limit: Option<Duration>,

    /// Stop a program that needs more memory, such as 256M [default: 4G, or half of what there is]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size, overrides_with = "memory_limit")]
    pub memory_limit: Option<u64>,

    /// Stop a program that writes more, such as 64K
    #[arg(long, global = true, value_name = "SIZE", value_parser = size, overrides_with = "output_limit")]
    output_limit: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum MessageFormat {
    Human,
    Json,
}

impl Settings {
    pub fn setup(&self) -> Setup {
        let colours = Colours { stdout: self.wants_colour(io::stdout()), stderr: self.wants_colour(io::stderr()) };
        let reports_json = self.message_format == MessageFormat::Json;
        Setup { options: self.options(), language: self.lang, reports_json, colours, timed: self.time }
    }

    fn options(&self) -> Options {
        let defaults = Options::default();
        let language = self.lang.unwrap_or(defaults.language);
        let memory = self.memory_limit.map_or(defaults.limits.memory, |bytes| bytes.try_into().unwrap_or(usize::MAX));
        let limits = Limits { time: self.time_limit, memory, output: self.output_limit };
        Options { language, strict: self.strict, optimise: self.level != Some(0), seed: self.seed, limits }
    }

    fn wants_colour(&self, stream: impl IsTerminal) -> bool {
        let suits = stream.is_terminal()
            && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            && std::env::var_os("TERM").is_none_or(|name| name != "dumb");
        self.color == ColorChoice::Always || self.color == ColorChoice::Auto && suits
    }
}

fn language(name: &str) -> Result<&'static Language, String> {
    language_named(name).ok_or_else(|| crate::app::repl::advice_on_language(name))
}

/// A negative seed is as good as any other.
fn seed(text: &str) -> Result<u64, &'static str> {
    text.parse().or_else(|_| text.parse().map(i64::cast_unsigned)).map_err(|_| "give a whole number")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.strip_suffix('s').unwrap_or(text).parse().ok();
    let limit = number.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    limit.filter(|limit| !limit.is_zero()).ok_or("give a number of seconds above zero, such as 2 or 0.5")
}

fn size(text: &str) -> Result<u64, &'static str> {
    const ADVICE: &str = "give a number of bytes, or a size such as 64K, 256M or 2G";
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_uppercase().as_str() {
        "" | "B" => 0,
        "K" | "KB" | "KIB" => 10,
        "M" | "MB" | "MIB" => 20,
        "G" | "GB" | "GIB" => 30,
        _ => return Err(ADVICE),
    };
    let bytes = number.trim().parse::<f64>().map_err(|_| ADVICE)? * f64::from(1 << shift);
    (0.0..=i64::MAX as f64).contains(&bytes).then_some(bytes as u64).ok_or(ADVICE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_size_takes_binary_units() {
        assert_eq!(["100", "64k", "256M", "1.5GiB"].map(size), [100, 64 << 10, 256 << 20, 3 << 29].map(Ok));
        assert!(["", "M", "-1", "1T", "1e3", "99999999999999G"].map(size).iter().all(Result::is_err));
    }

    #[test]
    fn a_time_limit_is_above_zero() {
        assert_eq!(seconds("0.5"), Ok(Duration::from_millis(500)));
        assert!(["0", "-1", "nan", "inf", "soon"].map(seconds).iter().all(Result::is_err));
    }
}
