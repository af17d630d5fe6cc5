//! Sizes as people write them: `512M`. The units are powers of 1024.

const UNITS: [(&str, u32); 4] = [("T", 40), ("G", 30), ("M", 20), ("K", 10)];

/// The bytes in a size such as `4096`, `512M`, `1.5g` or `2GiB`.
pub fn parse_size(text: &str) -> Result<u64, String> {
    let wrong = || format!("`{text}` is not a size; write a number and K, M, G or T, as in 512M");
    let plain = text.trim().to_ascii_uppercase().replace('_', "");
    let digits = plain.find(|c: char| !c.is_ascii_digit() && c != '.');
    let (number, unit) = plain.split_at(digits.unwrap_or(plain.len()));
    let shift = match unit.trim_start() {
        "" | "B" => 0,
        unit => {
            let is_unit = |name: &str| matches!(unit.strip_prefix(name), Some("" | "B" | "IB"));
            let known = UNITS.iter().find(|(name, _)| is_unit(name));
            known.ok_or_else(wrong)?.1
        }
    };
    let bytes = number.parse::<f64>().map_err(|_| wrong())? * (1u64 << shift) as f64;
    if bytes < 1.0 {
        Err(format!("`{text}` is less than one byte"))
    } else if bytes > (1u64 << 53) as f64 {
        Err(format!("`{text}` is too large a size"))
    } else {
        Ok(bytes as u64)
    }
}

/// In the largest unit that loses nothing, so that [`parse_size`] gives `bytes` back.
pub fn format_size(bytes: u64) -> String {
    let fits = |shift: u32| bytes != 0 && bytes.trailing_zeros() >= shift;
    match UNITS.iter().find(|&&(_, shift)| fits(shift)) {
        Some((name, shift)) => format!("{}{name}", bytes >> shift),
        None => bytes.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_as_people_write_them() {
        for text in ["512M", "512m", "512MB", "512 MiB", "0.5G", "536_870_912"] {
            assert_eq!(parse_size(text), Ok(512 * 1024 * 1024), "{text}");
        }
        for text in ["", "M", "-1M", "0", "1X", "1MM", "1.2.3G", "99999999T"] {
            assert!(parse_size(text).is_err(), "{text}");
        }
    }

    #[test]
    fn sizes_are_written_without_loss() {
        assert_eq!(format_size(2 << 30), "2G");
        assert_eq!(format_size(1536 << 20), "1536M");
        assert_eq!(format_size(1025), "1025");
    }
}
