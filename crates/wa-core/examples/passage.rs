//! Asks about one passage of a text: how often its first word comes back, what follows that, and how
//! well the passage compresses.
//!
//! `cargo run --example passage -- FILE START END` takes the passage's bytes, 0-based and half-open.
//! Without arguments it uses a part of the Apache License.

use std::cmp::Reverse;
use std::error::Error;
use std::{env, fs};

use wa_core::Index;

fn main() -> Result<(), Box<dyn Error>> {
    let (text, passage) = match &Vec::from_iter(env::args().skip(1))[..] {
        [] => {
            let license = include_str!("../LICENSE-APACHE");
            let start = license.find("License. Subject to").ok_or("the passage has moved")?;
            (license.as_bytes().to_vec(), start..start + 2000)
        }
        [path, start, end] => (fs::read(path)?, start.parse()?..end.parse()?),
        _ => return Err("the arguments are FILE START END".into()),
    };
    let substrings = Index::new(&text)?.substrings();

    println!("period: {} of {} bytes", substrings.period(passage.clone())?, passage.len());
    let letters = text[passage.clone()].iter().take_while(|byte| byte.is_ascii_alphabetic());
    let word = passage.start..passage.start + letters.count();
    let inside = substrings.occurrences(word.clone(), passage.clone())?;
    let shown = text[word.clone()].escape_ascii();
    println!(
        "\"{shown}\" stands {} times in the passage, at {:?}",
        inside.count()?,
        inside.positions()?
    );

    let mut next = substrings.next_symbols(word)?;
    next.sort_by_key(|&(_, count)| Reverse(count));
    for (symbol, count) in next.into_iter().take(3) {
        println!("in the whole text, {:?} follows it {count} times", char::from(symbol as u8));
    }

    let phrases = substrings.lz77(passage.clone())?;
    let given = substrings.lz77_given(passage.clone(), 0..passage.start)?;
    println!("LZ77: {} phrases alone, and {} given the text before", phrases.len(), given.len());
    println!("LZ78: {} phrases", substrings.lz78(passage)?.len());
    if let Some(longest) = phrases.iter().max_by_key(|phrase| phrase.len) {
        println!("the longest copy: \"{}\"", text[longest.start..][..longest.len].escape_ascii());
    }
    Ok(())
}
