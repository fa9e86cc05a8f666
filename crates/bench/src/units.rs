//! Sizes and durations as they are typed on the command line.

use std::time::Duration;

/// Text that is not a size or a duration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum UnitError {
    /// Not a size.
    #[error("expected a positive size such as 500M or 4G")]
    Size,
    /// Not a duration.
    #[error("expected a positive number of seconds, such as 10 or 0.5")]
    Seconds,
}

/// The bytes in a size such as `4G`, `1.5GiB` or `500 mb`. Units are powers of 1024; a bare number is bytes.
///
/// # Errors
///
/// The text is no such size, or the size is below one byte or above 2^63.
pub fn parse_size(text: &str) -> Result<u64, UnitError> {
    let text = text.trim().to_ascii_uppercase();
    let (number, unit) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(text.len()));
    let shift = match unit {
        "" | "B" => 0,
        "K" | "KB" | "KIB" => 10,
        "M" | "MB" | "MIB" => 20,
        "G" | "GB" | "GIB" => 30,
        "T" | "TB" | "TIB" => 40,
        _ => return Err(UnitError::Size),
    };
    let bytes = number.trim_end().parse::<f64>().map_err(|_| UnitError::Size)? * 2f64.powi(shift);
    (1.0..=2f64.powi(63)).contains(&bytes).then_some(bytes as u64).ok_or(UnitError::Size)
}

/// A duration given in seconds, such as `10`, `0.5` or `30s`.
///
/// # Errors
///
/// The text is no number between a microsecond and 10^9 seconds. Any result can be added to an `Instant`.
pub fn parse_seconds(text: &str) -> Result<Duration, UnitError> {
    let text = text.trim();
    let seconds: f64 = text.strip_suffix('s').unwrap_or(text).parse().map_err(|_| UnitError::Seconds)?;
    (1e-6..=1e9).contains(&seconds).then(|| Duration::from_secs_f64(seconds)).ok_or(UnitError::Seconds)
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case("4G", Some(4 << 30))]
    #[case("1.5GiB", Some(3 << 29))]
    #[case(" 500 mb", Some(500 << 20))]
    #[case("123", Some(123))]
    #[case("0", None)]
    #[case("-1G", None)]
    #[case("G", None)]
    #[case("4X", None)]
    #[case("inf", None)]
    #[case("99999999999T", None)]
    fn sizes(#[case] text: &str, #[case] bytes: Option<u64>) {
        assert_eq!(parse_size(text).ok(), bytes);
    }

    #[rstest]
    #[case("10", Some(10_000))]
    #[case("0.25s", Some(250))]
    #[case("0", None)]
    #[case("-3", None)]
    #[case("nan", None)]
    #[case("1e300", None)]
    #[case("5m", None)]
    fn seconds(#[case] text: &str, #[case] millis: Option<u64>) {
        assert_eq!(parse_seconds(text).ok(), millis.map(Duration::from_millis));
    }
}
