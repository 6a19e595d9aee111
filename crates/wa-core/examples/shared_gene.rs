//! Tells which genomes have a gene of the first one, how often, where, and on which strand.
//!
//! `cargo run --example shared_gene -- START END FASTA...` takes the gene from the first record of
//! the first file, 0-based and half-open. Without arguments it uses built-in genomes.

use std::error::Error;
use std::{env, fs};

use wa_core::{Alphabet, Builder, Collection};

const GENOMES: [(&str, &str); 3] = [
    ("strain-a", ">chromosome\nTTGACAATGGCTAAAGGTTAACCGT\n"),
    ("strain-b", ">chromosome\nCCATGGCTAGAGGTTAAGG\n"),
    ("strain-c", ">chromosome\nGGCAATGGCTAAAGGTTAACT\n>plasmid\nAGTTAACCTTTAGCCATTGA\n"),
];

fn main() -> Result<(), Box<dyn Error>> {
    let mut genomes = Collection::new();
    let gene = match &Vec::from_iter(env::args().skip(1))[..] {
        [] => {
            GENOMES.iter().for_each(|(name, fasta)| add(&mut genomes, name, fasta));
            6..21
        }
        [start, end, paths @ ..] if !paths.is_empty() => {
            for path in paths {
                let fasta = fs::read_to_string(path).map_err(|error| format!("{path}: {error}"))?;
                add(&mut genomes, path, &fasta);
            }
            start.parse()?..end.parse()?
        }
        _ => return Err("the arguments are START END FASTA...".into()),
    };
    let index = Builder::new().alphabet(Alphabet::Dna).build(genomes)?;
    let (records, documents) = (index.records(), index.documents()?);

    let gene = records.range(0, gene)?;
    let ranks = index.interval(gene.clone())?;
    let mut holding = Vec::from_iter(documents.holding(ranks.clone())?);
    holding.sort();
    for number in holding {
        let (name, genome) = (records.document_name(number).unwrap_or("?"), documents.get(number)?);
        println!("{name}: {}", genome.count(ranks.clone())?);
        for position in genome.positions(ranks.clone())? {
            let hit = records.place(position, gene.len())?;
            println!(
                "  {} {:?} {:?}",
                records.name(hit.record).unwrap_or("?"),
                hit.range,
                hit.strand
            );
        }
    }
    println!("all copies agree over {:?}", index.shared_context(gene)?);
    Ok(())
}

/// Adds the records of one FASTA file as a document.
fn add(genomes: &mut Collection, name: &str, fasta: &str) {
    genomes.start_document(name);
    for line in fasta.lines() {
        match line.strip_prefix('>') {
            Some(header) => genomes.push(header.split_whitespace().next().unwrap_or(""), b""),
            None => genomes.extend(line.as_bytes()),
        }
    }
}
