use succinct_bits::{Array, Buffer, Sections, Stored};

#[test]
fn buffers_are_zeroed_and_aligned_on_both_sides_of_a_huge_page() {
    for (len, align) in [(0, 64), (1, 64), ((1 << 19) - 1, 64), (1 << 19, 2 << 20)] {
        let buffer = Buffer::<u32>::zeroed(len);
        assert_eq!((buffer.len(), buffer.as_ptr().addr() % align), (len, 0));
        assert!(buffer.iter().all(|&item| item == 0));
    }
}

#[test]
fn a_view_outlives_the_array_it_came_from() {
    let whole = Array::from_owner([1u8, 2, 3, 4]);
    let part = whole.slice(1..3).unwrap();
    drop(whole);
    assert_eq!(*part, [2, 3]);
    assert_eq!(part.window::<2>(0), Some(&[2, 3]));
    assert_eq!((part.window::<2>(1), part.window::<2>(usize::MAX)), (None, None));
    assert!(part.slice(1..3).is_none());
}

#[test]
fn a_missing_short_or_misaligned_section_is_named() {
    let bytes = Array::from(vec![0u8; 17]);
    let mut sections = Sections::default();
    sections.put("a", "short", &bytes);
    sections.put("a", "misaligned", &bytes.slice(1..17).unwrap());
    sections.put("a", "long", &bytes.slice(0..16).unwrap());
    for name in ["a.missing", "a.short", "a.misaligned", "a.long"] {
        assert_eq!(usize::load(name, &sections).unwrap_err().name, name);
    }
}

#[test]
fn narrowing_keeps_every_item() {
    // Around the sizes at which a buffer gets pages of its own, and at which some are freed.
    for len in
        [0, 1, 1000, (1 << 18) - 1, 1 << 18, (1 << 19) - 1, 1 << 19, (1 << 19) + 1, 1_500_000]
    {
        let narrow = Buffer::from_fn(len, |index| !index as u64).narrowed(|item| item as u32);
        assert!(narrow.iter().copied().eq((0..len).map(|index| !index as u32)), "{len} items");
    }
}
