//! The guess at the alphabet, and when it is voiced.

use crate::sandbox::{Sandbox, random_dna};
use crate::two_chromosomes;

const PROTEIN: &str = ">p\nMKVLAAGIVGLLLAQPEFSTEQILPKRFEELLQ\n";

#[test]
fn x_masks_in_either_alphabet() {
    Sandbox::with(">s\nGATTACAxxxxxxxxTGTAATC\n").wa("count in s:1-7").counts(&[2]);
    Sandbox::with(format!(">p\nMELP{}MELP\n", "X".repeat(200))).wa("count in p:1-4").counts(&[2]);
}

#[test]
fn a_files_name_settles_what_its_letters_leave_open() {
    let sandbox = Sandbox::with(">s\nGAGAGSGAGAGSGAGAGS\n");
    sandbox.write("s.faa", sandbox.read("in")).wa("find s.faa GAGAGS").finds(&[3]);
    sandbox.wa("find in GAGAG").warns("in is read as dna, but").finds(&[3]);
    sandbox.wa("find in GAGAGS --alphabet protein").finds(&[3]);
    sandbox.write("p.fna", PROTEIN).wa("find p.fna MKVL").warns("read as protein").finds(&[1]);
    sandbox.write("g.faa", ">g\nGATT\n").wa("find g.faa AATC").warns("read as protein").finds(&[0]);
}

#[test]
fn dna_rich_in_iupac_letters_is_dna() {
    for bases in ["GATTRYKMSWBDHV", "GATTRYKMSWBDHVRYKMSWBDHVRYKMSW"] {
        Sandbox::with(format!(">s\n{bases}\n")).wa("find in AATC").warns("--alphabet").finds(&[1]);
    }
}

#[test]
fn dna_and_protein_are_not_mixed_unawares() {
    let sandbox = two_chromosomes();
    sandbox.write("p.faa", PROTEIN);
    sandbox.wa("find a.fa --add p.faa AATC").fails(&["a.fa holds dna", "p.faa holds protein"]);
    sandbox.wa("find a.fa --add p.faa AATC --alphabet dna").finds(&[3]);
    sandbox
        .write("s.fa", ">s\nGAGAGS\n")
        .wa("find a.fa --add s.fa AATC")
        .warns("s.fa is read as dna")
        .finds(&[3]);
    sandbox.write("both.fa", format!(">d\n{}\n{PROTEIN}", random_dna(1000, 1)));
    sandbox.wa("count both.fa d").warns("--alphabet").counts(&[1]);
    sandbox.write("both.fa", format!(">d\n{}\n{PROTEIN}", random_dna(9000, 1)));
    sandbox.wa("count both.fa d").warns("the record 'p' looks like protein").counts(&[1]);
}

#[test]
fn the_help_tells_what_protein_does_with_b_z_and_j() {
    let sandbox = Sandbox::with(">p\nMELBZJPBZJX\n");
    sandbox.wa("find in BZJ DEL").finds(&[2, 0]);
    assert!(sandbox.wa("find --help").ok().contains("B, Z and J match only themselves"));
}
