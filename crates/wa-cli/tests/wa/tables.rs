//! Tables that only look like BED, GFF and GTF, and the short forms of samtools.

use crate::sandbox::{Outcome, savings};
use crate::two_chromosomes;

fn locate(bed: &str) -> Outcome {
    two_chromosomes().pipe(bed, "locate a.fa --bed - --keep-going")
}

#[test]
fn titles_count_behind_a_hash_too() {
    for hash in ["", "#", "# "] {
        locate(&format!("{hash}chrom\tstart\tend\tstrand\nchr1\t0\t7\t-\n"))
            .prints(&["chr1 0 7 chr1:0..7 0 -"]);
        for titles in [
            "chrom\tstart\tlength",
            "chrom,start,size",
            "chrom start len",
            "bin\tchrom\tchromStart",
        ] {
            let outcome = locate(&format!("{hash}{titles}\nchr1\t2\t7\n"));
            assert_eq!(outcome.fails(&["line 1", "BED begins with"]).stdout, "");
        }
    }
    for prose in
        ["# we start late, end early", "# the start, the length, and more", "# probes of length 7"]
    {
        locate(&format!("{prose}\nchr1\t0\t7\tg\n")).prints(&["chr1 0 7 g 0 +"]);
    }
}

#[test]
fn a_strand_is_found_among_mixed_blanks_or_pointed_out() {
    for row in ["g\t0 -", "g 0\t-", "g 0 -", "g\t\t0\t-", "g\t0\t- 0 7"] {
        locate(&format!("chr1\t0\t7\t{row}\n")).prints(&["chr1 0 7 g 0 -"]);
    }
    locate("chr1\t0\t7\tg\t-\n").warns("column 5").prints(&["chr1 0 7 g 0 +"]);
    locate("chr1\t0\t7\t-\n").warns("column 4").prints(&["chr1 0 7 - 0 +"]);
    locate("chr1\t0\t7\t-\t0\t+\n").prints(&["chr1 0 7 - 0 +"]);
}

#[test]
fn tables_that_count_from_one_are_refused() {
    for table in [
        "seqnames,start,end,width,strand\nchr1,1,7,7,*\n",
        "\"\",\"seqnames\",\"start\",\"end\"\n\"1\",\"chr1\",1,7\n",
        "Chromosome/scaffold name\tGene start (bp)\tGene end (bp)\nchr1\t1\t7\n",
        "chr\tstart\tend\tlength\nchr1\t1\t7\t7\n",
    ] {
        assert_eq!(locate(table).fails(&["count from 1"]).stdout, "");
    }
    locate("chr\tstart\tend\tlength\nchr1\t0\t7\t7\n").prints(&["chr1 0 7 7 0 +"]);
}

#[test]
fn gff_and_vcf_are_not_taken_for_bed() {
    for (table, word) in [
        ("chr1\tsrc\tgene\t1\t7\t.\t+\t.\tID=g\n", "--gff"),
        ("chr1\tsrc\texon\t1\t7\t.\t-\t.\tgene_id \"g\";\n", "--gff"),
        ("chr1\t2\t7\tA\tG\t50\tPASS\t.\n", "VCF"),
        ("chr1\t2\trs7\tA\tG\t.\t.\t.\n", "VCF"),
        ("#CHROM\tPOS\tID\tREF\tALT\nchr1\t2\t7\tA\tG\n", "VCF"),
        ("##fileformat=VCFv4.2\nchr1\t2\t7\n", "VCF"),
    ] {
        assert_eq!(locate(table).fails(&[word]).stdout, "");
    }
    locate("chr1\t0\t7\ta probe 2 of set\n").ok();
    locate("chr1\t0\t7\tGATTACA\t0\t+\t0\t7\n").prints(&["chr1 0 7 GATTACA 0 +"]);
}

#[test]
fn features_count_from_one_and_have_strands() {
    let gff = "##gff-version 3\nchr%31\t.\tgene\t1\t7\t.\t-\t.\tID=x;Name=a%3Bb\nchr2\t.\tCDS\t3\t6\t9\t+\t0\tID=c\n##FASTA\n>chr1\nGATT\n";
    let gtf = "chr1\t.\tgene\t1\t7\t.\t-\t.\tgene_id \"x\"; gene_name \"a;b\";\nchr2\t.\tCDS\t3\t6\t9\t+\t0\tgene_id \"c\";\n";
    let sandbox = two_chromosomes();
    let sheet = gtf
        .replace('"', "\"\"")
        .replace("\tgene_id", "\t\"gene_id")
        .replace(";\n", ";\"\n")
        .replace('\t', ",");
    for content in [gff, gtf, &sheet, &gtf.replace(' ', "\u{a0}")].into_iter().flat_map(savings) {
        sandbox
            .pipe(content, "count a.fa --gff -")
            .prints(&["chr1 0 7 a;b . - 1", "chr2 2 6 c 9 + 3"]);
    }
    sandbox.pipe(gff, "locate a.fa --gff - --feature gene").prints(&["chr1 0 7 a;b 0 -"]);
    sandbox
        .pipe(gff, "count a.fa --gff - --feature cds,gene")
        .warns("'cds'; other types are 'CDS'")
        .counts(&[1]);
    for (row, fault) in [
        ("chr1\t.\tgene\t0\t7\t.\t+\t.\t.", "counts from 1"),
        ("chr1\t.\tgene\t1\t13\t.\t+\t.\t.", "passes the end"),
        ("chr1\t.\tgene\t1\t7\t.\tminus\t.\t.", "'minus'"),
        ("chr1\t0\t7\tg\t0\t+\t0\t7\t0", "--bed"),
    ] {
        sandbox.pipe(row, "count a.fa --gff -").fails(&["line 1", fault]);
    }
}

#[test]
fn regions_have_the_short_forms_of_samtools() {
    let sandbox = two_chromosomes();
    sandbox.wa("count a.fa chr1:-10 chr1: {chr2}:").prints(&[
        "chr1 0 10 1",
        "chr1 0 12 1",
        "chr2 0 8 1",
    ]);
    sandbox.write("in", "a".repeat(2000));
    sandbox.wa("count in in:1k-2K in:1.5k-0.002M in:1e3-").prints(&[
        "in 999 2000 1000",
        "in 1499 2000 1500",
        "in 999 2000 1000",
    ]);
    for region in ["in:-", "in:-1-5", "in:1.0005k", "in:k", "in:1-99999999999G", "in:1e99"] {
        sandbox.wa(&format!("count in {region}")).fails(&[region]);
    }
}

#[cfg(unix)]
#[test]
fn no_name_breaks_a_row() {
    let sandbox = two_chromosomes();
    sandbox.sh("wa locate a.fa 'chr1:1-7\r' 'chr1:\n1-7' 'chr2\r\n'").prints(&[
        "chr1 0 7 chr1:1-7 0 +",
        "chr1 0 7 chr1:\\n1-7 0 +",
        "chr2 0 8 chr2 0 +",
    ]);
    sandbox.pipe(">a\x01b\x1b\nAC\n", "records -").warns("control characters").prints(&["a_b_ 2"]);
    sandbox.pipe(">=1+1\nAC\n", "records -").prints(&["=1+1 2"]);
}
