//! What the commands that write a track share.

use std::ffi::OsString;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use clap::{Args, ValueHint};
use wa_core::{Run, Track, Windows};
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

/// What a track shows.
pub(crate) struct Measure<'a> {
    /// The title of the last column.
    pub(crate) title: &'a str,
    pub(crate) track: &'a dyn for<'i> Fn(&Subject<'i>) -> Result<Track<'i>>,
    /// A folder of shards has this track too.
    pub(crate) takes_shards: bool,
    /// What is written for a run's value.
    pub(crate) value: &'a dyn Fn(usize) -> Value,
    /// Positions that the track leaves out are written with 0.
    pub(crate) fills_gaps: bool,
}

/// What a track is made of.
pub(crate) struct Subject<'a> {
    pub(crate) corpus: &'a Corpus,
    source: &'a Source,
    /// The file that is written.
    output: Option<&'a Path>,
    console: Console,
}

impl<'a> Subject<'a> {
    /// The windows, whose join keeps the source's limits and shows its progress.
    pub(crate) fn windows(&self, k: usize, mismatches: usize) -> Result<Windows<'a>> {
        let mut options = self.source.options();
        let beside = self.output.map(|path| Path::new(".").join(path).with_file_name(""));
        options.temp_dir = options.temp_dir.or(beside);
        let room = self.source.room(self.corpus);
        Ok(options.windows(self.corpus.shards(), k, mismatches, room, &self.console)?)
    }
}

impl TrackArgs {
    pub(crate) fn write(self, measure: &Measure<'_>) -> Result<()> {
        let Self { mut source, operands, files, output, header } = self;
        let operands: Vec<_> = source.take_operand().into_iter().chain(operands).collect();
        source.check_stdin(files.inputs())?;
        let path = output.as_ref().and_then(Input::path);
        let cannot_write = || format!("cannot write {}", path.unwrap_or("-".as_ref()).display());
        let extension =
            path.and_then(|path| path.extension()).unwrap_or_default().to_ascii_lowercase();
        let is_big_wig = extension == "bw" || extension == "bigwig";
        let file = path.map(|path| {
            let is_packed = ["gz", "bgz", "bz2", "xz", "zst"].iter().any(|it| extension == *it);
            ensure!(!is_packed, "bedGraph is written as plain text; pipe it to bgzip instead");
            ensure!(!Input::from(path).is_index(), "it is an index, or is named like one");
            Ok(wa_io::begin_output(path, source.inputs().iter().chain(files.inputs()))?)
        });
        let file = file.transpose().with_context(cannot_write)?;
        let files = files.open()?;

        let corpus =
            &if measure.takes_shards { source.load_corpus()? } else { source.load()?.into() };
        let catalog = corpus.catalog()?;
        let is_whole = operands.is_empty() && files.is_empty();
        let regions =
            if is_whole { Cover::all_of(&catalog) } else { cover_of(&operands, files, &catalog)? };
        let subject =
            Subject { corpus, source: &source, output: path, console: Console::default() };
        let runs = Runs { subject, regions: regions.into_regions(), is_whole, measure };
        let titles = ["record", "start", "end", measure.title];
        let Some(mut file) = file else {
            return runs.write(BedGraph::new(write::table(header, &titles), &catalog));
        };
        let written = if is_big_wig {
            BigWig::new(std::io::BufWriter::new(file.file()), &catalog)
                .map_err(Into::into)
                .and_then(|out| runs.write(out))
        } else {
            let mut table = Table::new(file.file());
            if header {
                table.header(&titles);
            }
            runs.write(BedGraph::new(table, &catalog))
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

/// A track that is ready to be written.
struct Runs<'a> {
    subject: Subject<'a>,
    /// Regions that do not touch, in order.
    regions: Vec<Region>,
    /// They are all the records, however short, so the track can run through in full batches.
    is_whole: bool,
    measure: &'a Measure<'a>,
}

impl Runs<'_> {
    fn write(self, mut out: impl TrackWriter) -> Result<()> {
        let Self { subject, regions, is_whole, measure } = self;
        let mut runs = (measure.track)(&subject)?;
        if !is_whole {
            runs = runs.within_records(regions.iter().map(|it| (it.record, it.range.clone())))?;
        }
        // Its errors then name the flags that would help.
        let mut runs = runs.map(|run| run.map_err(wa_io::Error::from));
        let mut next = runs.next().transpose()?;
        subject.console.end();
        if next.is_none() && !measure.fills_gaps && !regions.is_empty() {
            console::warn(
                "the track is empty, since no window fits; some browsers cannot open such a file",
            );
        }
        let progress = Progress::writing("positions");
        for Region { record, range: mut rest, .. } in regions {
            let is_here = |run: &mut Run| run.record == record && run.range.start < rest.end;
            while let Some(Run { range, value, .. }) = next.take_if(is_here) {
                if measure.fills_gaps && rest.start < range.start {
                    out.push(record, rest.start..range.start, Value::Whole(0))?;
                }
                rest.start = range.end;
                progress.advance(range.len());
                out.push(record, range, (measure.value)(value))?;
                next = runs.next().transpose()?;
            }
            if measure.fills_gaps && !rest.is_empty() {
                out.push(record, rest, Value::Whole(0))?;
            }
        }
        Ok(out.finish()?)
    }
}
