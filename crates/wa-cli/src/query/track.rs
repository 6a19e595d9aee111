//! What the commands that write a track share.

use std::ffi::OsString;
use std::io::BufWriter;
use std::num::NonZero;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueHint};
use wa_core::{Run, Track};
use wa_io::{
    BedGraph, BigWig, Catalog, Corpus, Cover, Input, Line, Reader, Region, RegionFormat,
    RegionReader, Table, TrackWriter, Value,
};

use super::RegionFiles;
use crate::console::{self, Console, Progress};
use crate::source::Source;
use crate::write;

/// A source, the parts of it that a track covers, and where the track goes.
#[derive(Args)]
pub(crate) struct TrackArgs {
    #[command(flatten)]
    source: Source,
    /// Write only the positions in these regions, merged and in order [default: all]
    #[arg(value_name = "REGION", help_heading = None::<&str>)]
    operands: Vec<OsString>,
    #[command(flatten)]
    files: RegionFiles,
    /// Write to this file: bigWig if its name ends in .bw or .bigWig, and otherwise bedGraph
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = None::<&str>)]
    output: Option<Input>,
    /// Begin bedGraph with a line of column titles
    #[arg(long, help_heading = None::<&str>)]
    header: bool,
}

/// Which k-mers match, and what is counted of them.
#[derive(Args)]
pub(crate) struct Kmers {
    /// The length of the k-mers
    #[arg(short, value_name = "K")]
    pub(crate) k: NonZero<usize>,
    /// Count the k-mers that differ in up to E symbols too; an ambiguous letter always differs
    #[arg(short, long, value_name = "E", default_value_t = 0)]
    mismatches: usize,
    /// Count the documents that hold each k-mer, in place of its occurrences
    #[arg(long)]
    count_documents: bool,
    /// Write instead, for each base, the share of the K k-mers over it that are unique
    #[arg(long)]
    pub(crate) multi_read: bool,
}

impl Kmers {
    /// Their track. Its join keeps the limits of `source`, and by default has its scratch file beside the `output`.
    fn track<'a>(
        &self,
        corpus: &'a Corpus,
        source: &Source,
        output: Option<&Path>,
        console: &Console,
    ) -> Result<Track<'a>> {
        let (mut options, room) = (source.options(), source.room(corpus));
        let beside = output.map(|path| Path::new(".").join(path).with_file_name(""));
        options.temp_dir = options.temp_dir.or(beside);
        let windows =
            options.windows(corpus.shards(), self.k.get(), self.mismatches, room, console)?;
        let windows = if self.count_documents { windows.by_documents() } else { windows };
        Ok(if self.multi_read { windows.unique_cover() } else { windows.counts() }?)
    }
}

impl TrackArgs {
    /// Writes the track of `kmers`, or else of the shortest unique lengths. The last column has this `title`,
    /// and the `value` of each run's number.
    pub(crate) fn write(
        self,
        kmers: Option<&Kmers>,
        title: &str,
        value: &dyn Fn(usize) -> Value,
    ) -> Result<()> {
        let Self { mut source, operands, files, output, header } = self;
        let operands: Vec<_> = source.take_operand().into_iter().chain(operands).collect();
        source.check_stdin(files.inputs())?;
        let path = output.as_ref().and_then(Input::path);
        let cannot_write = || format!("cannot write {}", path.unwrap_or("-".as_ref()).display());
        let extension =
            path.and_then(|path| path.extension()).unwrap_or_default().to_ascii_lowercase();
        let is_big_wig = extension == "bw" || extension == "bigwig";
        let file = path.map(|path| {
            let is_packed =
                matches!(extension.to_str(), Some("gz" | "bgz" | "bz2" | "xz" | "zst" | "zstd"));
            ensure!(!is_packed, "bedGraph is written as plain text; pipe it to bgzip instead");
            ensure!(!Input::from(path).is_index(), "it is an index, or is named like one");
            Ok(wa_io::begin_output(path, source.inputs().iter().chain(files.inputs()))?)
        });
        let file = file.transpose().with_context(cannot_write)?;
        let files = files.open()?;

        let corpus = &if kmers.is_some() { source.load_corpus()? } else { source.load()?.into() };
        let (catalog, console) = (corpus.catalog()?, Console::default());
        let is_whole = operands.is_empty() && files.is_empty();
        let cover =
            if is_whole { Cover::all_of(&catalog) } else { cover_of(&operands, files, &catalog)? };
        let regions = cover.into_regions();
        let mut track = match kmers {
            Some(kmers) => kmers.track(corpus, &source, path, &console)?,
            None => corpus.shards().indexes()[0].shortest_unique_track(),
        };
        // The whole track runs through in full batches, however short the records are.
        if !is_whole {
            track = track.within_records(regions.iter().map(|it| (it.record, it.range.clone())))?;
        }
        // Its errors then name the flags that would help.
        let mut next_run = || track.next().transpose().map_err(wa_io::Error::from);
        let (mut next, fills_gaps) = (next_run()?, kmers.is_some_and(|it| it.multi_read));
        console.end();
        if next.is_none() && !fills_gaps && !regions.is_empty() {
            console::warn(
                "the track is empty, since no window fits; some browsers cannot open such a file",
            );
        }

        let mut write_runs = |out: &mut dyn TrackWriter| {
            let progress = Progress::writing("positions");
            for Region { record, range: mut rest, .. } in regions.iter().cloned() {
                let is_here = |run: &mut Run| run.record == record && run.range.start < rest.end;
                while let Some(Run { range, value: number, .. }) = next.take_if(is_here) {
                    if fills_gaps && rest.start < range.start {
                        out.push(record, rest.start..range.start, Value::Whole(0))?;
                    }
                    rest.start = range.end;
                    progress.advance(range.len());
                    out.push(record, range, value(number))?;
                    next = next_run()?;
                }
                if fills_gaps && !rest.is_empty() {
                    out.push(record, rest, Value::Whole(0))?;
                }
            }
            out.finish()
        };
        let titles = ["record", "start", "end", title];
        let Some(mut file) = file else {
            return Ok(write_runs(&mut BedGraph::new(write::table(header, &titles), &catalog))?);
        };
        let written = if is_big_wig {
            BigWig::new(BufWriter::new(file.file()), &catalog)
                .and_then(|mut it| write_runs(&mut it))
        } else {
            let mut table = Table::new(file.file());
            if header {
                table.header(&titles);
            }
            write_runs(&mut BedGraph::new(table, &catalog))
        };
        written.and_then(|()| Ok(file.commit()?)).with_context(cannot_write)
    }
}

/// The positions in the regions, whatever their strands.
fn cover_of(
    operands: &[OsString],
    files: Vec<(Reader<'_>, RegionFormat)>,
    catalog: &Catalog<'_>,
) -> Result<Cover> {
    let mut cover = Cover::default();
    for operand in operands {
        cover.add(catalog.parse(operand.as_encoded_bytes())?);
    }
    for (reader, format) in files {
        let mut regions = RegionReader::new(reader, format)?;
        while let Some(line) = regions.next_line(catalog)? {
            match line {
                Line::Row(row) => cover.add(row.region),
                Line::Skipped => {}
                Line::Bad(error) => return Err(error.into()),
            }
        }
        regions.finish(&Console::default());
    }
    Ok(cover)
}
