//! Unique windows over each position, on a text that takes several shares of a track.

use std::collections::HashMap;

use wa_core::Index;

#[test]
fn unique_cover_agrees_with_counting_in_a_table() {
    let mut seed = 1u64;
    let mut letter = || {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (seed >> 62) as u8
    };
    let text = Vec::from_iter((0..140_000).map(|_| letter()));
    let index = Index::new(&text[..]).unwrap();
    for len in [1, 9, 10] {
        let mut counts = HashMap::<_, usize>::new();
        text.windows(len).for_each(|window| *counts.entry(window).or_default() += 1);
        let mut expected = vec![0; text.len()];
        for (start, _) in text.windows(len).enumerate().filter(|(_, window)| counts[window] == 1) {
            expected[start..start + len].iter_mut().for_each(|cover| *cover += 1);
        }
        let parts = [0..3, 3..3, 5..70_000, 70_001..70_002, 139_990..140_000];
        let mut found = vec![0; text.len()];
        for run in index.unique_cover_track(len).unwrap().within_each(parts.clone()).unwrap() {
            let run = run.unwrap();
            found[run.range].fill(run.value);
        }
        for (at, cover) in expected.into_iter().enumerate() {
            let is_asked = parts.iter().any(|part| part.contains(&at));
            assert_eq!(found[at], if is_asked { cover } else { 0 }, "{len} at {at}");
        }
    }
    assert!(index.unique_cover_track(0).is_err());
    assert!(index.shortest_unique_track().within_each([0..1, 0..140_001]).is_err());
}
