//! A CSV file of places: a row for each sound, with its file, latitude, longitude and tags.

use encoding_rs::Encoding;
use unicode_normalization::UnicodeNormalization;

use super::degrees::AXES;
use super::{Site, words};
use crate::text::{self, quoted};
use crate::{Error, Result};

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];
/// A row for every sound, and far more than enough for remarks.
const MOST_ROWS: usize = 1_000;
/// What spreadsheets save plain CSV in, outside western Europe and on older Macs.
const CODE_PAGES: [&Encoding; 13] = {
    use encoding_rs::*;
    [
        WINDOWS_1250,
        WINDOWS_1251,
        WINDOWS_1253,
        WINDOWS_1254,
        WINDOWS_1255,
        WINDOWS_1256,
        WINDOWS_1257,
        WINDOWS_874,
        MACINTOSH,
        SHIFT_JIS,
        GBK,
        BIG5,
        EUC_KR,
    ]
};
/// The headings of the file, the latitude, the longitude and the tags, the surest first.
const HEADINGS: [&[&str]; 4] = [
    &[
        "file",
        "filename",
        "path",
        "sound",
        "recording",
        "audio",
        "name",
    ],
    &["latitude", "lat"],
    &["longitude", "lon", "long", "lng"],
    &["tags", "tag", "keywords", "labels"],
];

struct Row {
    line: usize,
    cells: Vec<String>,
}

/// Where each of the [`HEADINGS`] is, and how many cells a row may fill.
struct Columns {
    places: [Option<usize>; 4],
    width: usize,
}

/// Gives the sites the places and tags that the file has for them.
pub(super) fn read(bytes: &[u8], sites: &mut [Site]) -> Result<()> {
    if bytes.starts_with(b"PK\x03\x04") {
        return Err(Error::new(
            "this is a spreadsheet's own file; save it as CSV",
        ));
    }
    let read_into_copy = |text: Result<String>| {
        let mut sites = sites.to_vec();
        read_text(&text?, &mut sites).map(|()| sites)
    };
    // A file does not say its code page, but only the right one spells the sounds' names.
    let names = sites.iter().map(|site| folded(&site.name));
    let telling: Vec<String> = names.filter(|name| !name.is_ascii()).collect();
    let read_in = |code_page: &'static Encoding| {
        let text = code_page.decode_without_bom_handling_and_without_replacement(bytes)?;
        let spelled = folded(&text);
        telling.iter().find(|name| spelled.contains(*name))?;
        read_into_copy(text::decode(text.as_bytes())).ok()
    };
    let found = read_into_copy(text::decode(bytes))
        .or_else(|error| CODE_PAGES.into_iter().find_map(read_in).ok_or(error))?;
    sites.clone_from_slice(&found);
    Ok(())
}

fn read_text(text: &str, sites: &mut [Site]) -> Result<()> {
    let (columns, rows) = table(text, sites)?;
    if rows.len() > MOST_ROWS {
        return Err(Error::new(format!("it has more than {MOST_ROWS} rows")));
    }
    let mut first_rows: Vec<Option<&Row>> = vec![None; sites.len()];
    for row in rows.iter().filter(|row| headings(row).is_none()) {
        let mut read = || {
            let Some(index) = columns.site(row, sites)? else {
                return Ok(());
            };
            match first_rows[index].replace(row) {
                Some(first) if first.cells == row.cells => Ok(()),
                Some(first) => {
                    let name = quoted(&sites[index].name);
                    Err(Error::new(format!(
                        "{name} is given on line {} too",
                        first.line
                    )))
                }
                None => columns.apply(row, &mut sites[index]),
            }
        };
        read().map_err(|error| error.at_line(row.line))?;
    }
    if first_rows.iter().all(Option::is_none) {
        return Err(Error::new("there is no row under the headings"));
    }
    Ok(())
}

fn rows(text: &str, separator: u8) -> Vec<Row> {
    let mut builder = csv::ReaderBuilder::new();
    builder
        .delimiter(separator)
        .has_headers(false)
        .flexible(true);
    let records = builder
        .from_reader(text.as_bytes())
        .into_records()
        .flatten();
    let row = |record: csv::StringRecord| {
        // A record's position is ahead of the blank lines that precede it.
        let (line, byte) = record
            .position()
            .map_or((1, 0), |at| (at.line(), at.byte()));
        let blank = text
            .bytes()
            .skip(byte as usize)
            .take_while(|&byte| byte == b'\n')
            .count();
        let is_padding = |c: char| c.is_whitespace() || c == '\u{200b}' || c == '\u{feff}';
        let tidy = |cell: &str| {
            let cell = cell.trim_matches(is_padding);
            let inner = cell
                .strip_prefix('"')
                .and_then(|cell| cell.strip_suffix('"'));
            inner.unwrap_or(cell).to_owned()
        };
        Row {
            line: line as usize + blank,
            cells: record.iter().map(tidy).collect(),
        }
    };
    records
        .map(row)
        .filter(|row| row.cells.iter().any(|cell| !cell.is_empty()))
        .collect()
}

/// The columns that a row names, if it names at least two.
fn headings(row: &Row) -> Option<Columns> {
    // A unit may follow in brackets.
    let plain = |cell: &String| {
        let name = cell.split(['(', '[']).next().unwrap_or_default();
        name.to_lowercase()
            .replace(|c: char| !c.is_alphanumeric(), "")
    };
    let cells: Vec<String> = row.cells.iter().map(plain).collect();
    let find = |names: &[&str]| {
        names
            .iter()
            .find_map(|name| cells.iter().position(|cell| cell == name))
    };
    let places = HEADINGS.map(find);
    let width = row.cells.iter().rposition(|cell| !cell.is_empty())? + 1;
    (places.iter().flatten().count() >= 2).then_some(Columns { places, width })
}

/// Finds the separator and the headings. With none, the columns are in their usual order.
fn table(text: &str, sites: &[Site]) -> Result<(Columns, Vec<Row>)> {
    let mut tables = SEPARATORS.map(|separator| rows(text, separator));
    for rows in &mut tables {
        let Some((at, columns)) = (0..rows.len()).find_map(|at| Some((at, headings(&rows[at])?)))
        else {
            continue;
        };
        let missing = match columns.places {
            [None, ..] => "file",
            [_, None, Some(_), _] => "latitude",
            [_, Some(_), None, _] => "longitude",
            _ => return Ok((columns, rows.split_off(at + 1))),
        };
        return Err(Error::new(format!("no column is headed `{missing}`")).at_line(rows[at].line));
    }
    let starts_with_sound = |rows: &Vec<Row>| {
        let mut rows = rows.iter().filter(|row| !is_remark(row));
        rows.next()
            .is_some_and(|row| row.cells.len() >= 3 && find(&row.cells[0], sites).is_ok())
    };
    let columns = Columns {
        places: [0, 1, 2, 3].map(Some),
        width: HEADINGS.len(),
    };
    match tables.into_iter().find(starts_with_sound) {
        Some(rows) => Ok((columns, rows)),
        None => Err(Error::new(
            "no row has the headings `file`, `latitude` and `longitude`",
        )),
    }
}

fn is_remark(row: &Row) -> bool {
    ["#", "sep=", "```"]
        .iter()
        .any(|mark| row.cells[0].starts_with(mark))
}

impl Columns {
    fn cell<'a>(&self, row: &'a Row, column: usize) -> &'a str {
        self.places[column]
            .and_then(|at| row.cells.get(at))
            .map_or("", String::as_str)
    }

    /// The sound that a row is about, or none if it is a remark.
    fn site(&self, row: &Row, sites: &[Site]) -> Result<Option<usize>> {
        match find(self.cell(row, 0), sites) {
            Err(_) if is_remark(row) => Ok(None),
            found => found.map(Some),
        }
    }

    fn apply(&self, row: &Row, site: &mut Site) -> Result<()> {
        let extra = row.cells.get(self.width..).unwrap_or_default();
        let is_number = |cell: &str| cell.parse::<f64>().is_ok();
        // Tags that run on past the last column are harmless; numbers split at a comma are not.
        let runs_on = self.places[3] == Some(self.width - 1) && !is_number(self.cell(row, 3));
        if !runs_on && extra.iter().any(|cell| !cell.is_empty()) {
            let cause = "the row has too many cells; put quotes around any that has a comma in it";
            return Err(Error::new(cause));
        }
        site.degrees = match [
            AXES[0].read(self.cell(row, 1))?,
            AXES[1].read(self.cell(row, 2))?,
        ] {
            [Some(latitude), Some(longitude)] => Some([latitude, longitude]),
            [None, None] => None,
            [latitude, _] => {
                let missing = AXES[usize::from(latitude.is_some())].name;
                return Err(Error::new(format!(
                    "{} has no {missing}",
                    quoted(&site.name)
                )));
            }
        };
        site.tags
            .extend(words(&format!("{} {}", self.cell(row, 3), extra.join(" "))));
        Ok(())
    }
}

/// In lower case, and with accents joined to their letters, which macOS stores apart.
fn folded(name: &str) -> String {
    name.to_lowercase().nfkc().collect()
}

/// The sound that a cell names: by its path or the end of it, with or without its ending.
fn find(cell: &str, sites: &[Site]) -> Result<usize> {
    if cell.is_empty() {
        return Err(Error::new("the row names no file"));
    }
    let parts =
        |path: &str| -> Vec<String> { path.rsplit(['/', '\\']).map(str::to_owned).collect() };
    let wanted = parts(cell);
    // Exact letters count for more than a folder in common, and that for more than the ending.
    let likeness = |site: &Site| {
        let own = parts(&site.path.to_string_lossy());
        let same = |a: &str, b: &str| folded(a) == folded(b);
        let folders = own
            .iter()
            .zip(&wanted)
            .skip(1)
            .take_while(|(a, b)| same(a, b))
            .count();
        let is_whole = same(&own[0], &wanted[0]);
        (is_whole || same(&site.name, &wanted[0])).then_some((
            folders,
            is_whole,
            own[0] == wanted[0],
        ))
    };
    let best = sites.iter().filter_map(likeness).max();
    let mut found = (0..sites.len()).filter(|&at| best.is_some() && likeness(&sites[at]) == best);
    match (found.next(), found.next()) {
        (Some(only), None) => Ok(only),
        (Some(_), Some(_)) => Err(Error::new(format!(
            "{} could be more than one sound; give its folder and its ending",
            quoted(cell)
        ))),
        (None, _) => {
            let names = sites
                .iter()
                .filter_map(|site| site.path.file_name()?.to_str());
            Err(text::unknown("sound", cell, names))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn site(name: &str) -> Site {
        Site {
            path: format!("walk/{name}.wav").into(),
            name: name.to_owned(),
            degrees: None,
            tags: Vec::new(),
        }
    }

    fn places(text: &str) -> Result<Vec<Site>> {
        let mut sites = vec![site("rain"), site("café, 2")];
        read(text.as_bytes(), &mut sites).map(|()| sites)
    }

    #[test]
    fn every_usual_layout_reads_alike() {
        let clean = places(
            "file,latitude,longitude,tags\nrain.wav,1.5,-2,wet cold\n\"café, 2.wav\",3,4,\n",
        )
        .unwrap();
        assert_eq!(
            (clean[0].degrees, clean[0].tags.len()),
            (Some([1.5, -2.0]), 2)
        );
        for text in [
            "sep=;\r\nMy walk;;;\r\n;;;\r\nFile Name;Lat (°);Long;Tags\r\nRAIN.WAV;1,5;-2;wet, cold\r\ncafé, 2;3;4\r\n;;;\r\n",
            "\u{feff}\tlng\tlat\tsound\tkeywords\n\t2 W\t1°30'N\tC:\\walk\\rain.wav\twet;cold\n\t4\t3\tCAFE\u{301},\u{a0}2.wav\t\n",
            "```csv\nfile,lat,lon,tags\nrain,1.5,-2,wet cold\n\"café, 2\",3,4\n```\n",
            "# no headings\nrain, 1.5, -2, wet, cold\n\n\"café, 2\",3,4",
        ] {
            assert_eq!(places(text).as_ref(), Ok(&clean), "{text}");
        }
    }

    #[test]
    fn the_names_of_the_sounds_settle_the_code_page() {
        use encoding_rs::{GBK, MACINTOSH, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251};
        for (name, code_page) in [
            ("дождь", WINDOWS_1251),
            ("déšť", WINDOWS_1250),
            ("café", MACINTOSH),
            ("雨の音", SHIFT_JIS),
            ("下雨", GBK),
        ] {
            let (text, mut sites) = (format!("file;lat;lon\r\n{name};1;2\r\n"), [site(name)]);
            read(&code_page.encode(&text).0, &mut sites).unwrap();
            assert_eq!(sites[0].degrees, Some([1.0, 2.0]), "{name}");
        }
    }

    #[test]
    fn a_bad_row_is_named() {
        for (row, cause) in [
            ("rain,95,0", "the latitude `95` is outside -90 to 90"),
            ("rain,1,east", "the longitude `east` is not a number"),
            ("rain,1,", "`rain` has no longitude"),
            (
                "rian.wav,1,2",
                "unknown sound `rian.wav`; did you mean `rain.wav`?",
            ),
            ("rain,1,5,2,5", "the row has too many cells"),
            (",1,2", "the row names no file"),
            ("\"café, 2\",5,6", "`café, 2` is given on line 2 too"),
        ] {
            let error = places(&format!("file,lat,lon\n\"café, 2\",3,4\n\n{row}\n")).unwrap_err();
            assert!(
                error.to_string().starts_with(&format!("line 4: {cause}")),
                "{error}"
            );
        }
        let endless = places(&format!("file,lat,lon\n{}", "rain,1,2\n".repeat(1_001)));
        assert!(endless.unwrap_err().to_string().contains("1000 rows"));
    }

    #[test]
    fn no_jumble_makes_it_panic() {
        let mut random = fastrand::Rng::with_seed(1);
        let parts = [
            "file", "lat", "lon", "tags", "rain", "é", ",", ";", "\n", "\"", "1", "-", "°", "#",
            "(", " ",
        ];
        for _ in 0..3_000 {
            let start = ["", "file,lat,lon\nrain,"][random.usize(..2)];
            let text: String = (0..random.usize(..24))
                .map(|_| parts[random.usize(..parts.len())])
                .collect();
            let sites = places(&format!("{start}{text}")).unwrap_or_default();
            assert!(
                sites
                    .iter()
                    .filter_map(|site| site.degrees)
                    .all(|at| at[0].abs() <= 90.0)
            );
        }
    }
}
