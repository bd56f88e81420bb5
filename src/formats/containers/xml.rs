//! An XML document as a tree of elements, whose attributes and text are parsed only when they are asked for.
//!
//! Only XML's five built-in entities and character references are expanded. A document type is skipped, so nothing is
//! ever taken from outside the file. Names are compared without their namespace prefixes.

use std::borrow::Cow;
use std::fmt::Display;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use quick_xml::escape;
use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;

use crate::base::files::text;
use crate::base::limits;
use crate::{Error, Result};

pub struct Xml {
    pub path: PathBuf,
    text: String,
    /// The elements, in the order of their start tags.
    entries: Vec<Entry>,
}

/// The place of an element in the text.
struct Entry {
    /// What stands between the brackets of the start tag: the name and the attributes.
    tag: Range<usize>,
    /// Where the end tag starts, or the end of `tag` if there is none.
    content_end: usize,
    /// The index of the first element that is not this one or inside it.
    next: usize,
}

#[derive(Clone, Copy)]
pub struct Element<'a> {
    xml: &'a Xml,
    /// The number of elements that start before this one.
    pub index: usize,
}

impl Xml {
    pub fn parse(path: &Path, bytes: Vec<u8>) -> Result<Self> {
        let mut xml = Self {
            path: path.into(),
            text: decoded(bytes),
            entries: Vec::new(),
        };
        xml.entries = xml.find_elements()?;
        Ok(xml)
    }

    fn find_elements(&self) -> Result<Vec<Entry>> {
        let mut reader = quick_xml::Reader::from_str(&self.text);
        reader.config_mut().allow_dangling_amp = true;
        let mut entries: Vec<Entry> = Vec::new();
        let mut open = Vec::new();
        loop {
            let start = reader.buffer_position() as usize;
            let event = reader.read_event().map_err(|cause| {
                let cause = cause.to_string().replace(char::is_control, " ");
                self.error_at(start, format!("the XML is damaged: {cause:.200}"))
            })?;
            match &event {
                Event::Start(tag) | Event::Empty(tag) => {
                    let tag = start + 1..start + 1 + tag.len();
                    if matches!(event, Event::Start(_)) {
                        open.push(entries.len());
                    }
                    limits::XML_DEPTH
                        .check(open.len() as u64)
                        .map_err(|cause| self.error_at(start, cause))?;
                    entries.push(Entry {
                        content_end: tag.end,
                        tag,
                        next: entries.len() + 1,
                    });
                }
                Event::End(_) => {
                    if let Some(closed) = open.pop() {
                        entries[closed].content_end = start;
                        entries[closed].next = entries.len();
                    }
                }
                Event::Eof if entries.is_empty() => {
                    return Err(Error::file(&self.path, "this is not XML"));
                }
                Event::Eof => {
                    return Err(self.error_at(self.text.trim_end().len(), "the file is cut off"));
                }
                _ => {}
            }
            // What follows the root element, such as padding, is no part of the document.
            if open.is_empty() && !entries.is_empty() {
                return Ok(entries);
            }
        }
    }

    fn error_at(&self, offset: usize, cause: impl Display) -> Error {
        let before = &self.text.as_bytes()[..offset.min(self.text.len())];
        let breaks = |byte| memchr::memchr_iter(byte, before).count();
        Error::at_line(&self.path, 1 + breaks(b'\n').max(breaks(b'\r')), cause)
    }

    pub fn root(&self) -> Element<'_> {
        self.element(0)
    }

    pub fn element(&self, index: usize) -> Element<'_> {
        Element { xml: self, index }
    }
}

/// The text of a file in UTF-8, UTF-16 or a legacy code page, whatever its declaration says.
fn decoded(mut bytes: Vec<u8>) -> String {
    let narrowed = text::narrow(&bytes);
    if narrowed.len() != bytes.len() || matches!(narrowed, Cow::Owned(_)) {
        bytes = narrowed.into_owned();
    }
    let text = String::from_utf8(bytes)
        .unwrap_or_else(|error| text::readings(error.as_bytes()).next().unwrap_or_default());
    // The parser skips a byte order mark without counting it.
    if text.starts_with('\u{FEFF}') {
        return text.trim_start_matches('\u{FEFF}').into();
    }
    text
}

fn without_prefix(name: &str) -> &str {
    name.rsplit_once(':').map_or(name, |(_, local)| local)
}

/// Expands the built-in entities. Text with any other stays as it is written.
fn unescaped(raw: &str) -> Cow<'_, str> {
    escape::unescape(raw).unwrap_or(Cow::Borrowed(raw))
}

impl<'a> Element<'a> {
    fn entry(self) -> &'a Entry {
        &self.xml.entries[self.index]
    }

    fn tag(self) -> &'a str {
        &self.xml.text[self.entry().tag.clone()]
    }

    fn full_name(self) -> &'a str {
        let tag = self.tag();
        let length = tag.bytes().position(|byte| byte.is_ascii_whitespace());
        &tag[..length.unwrap_or(tag.len())]
    }

    pub fn name(self) -> &'a str {
        without_prefix(self.full_name())
    }

    /// The attributes' names with their prefixes, and their values as they are written.
    pub fn attributes(self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let mut attributes = Attributes::new(self.tag(), self.full_name().len());
        attributes.with_checks(false);
        attributes.filter_map(|attribute| {
            let attribute = attribute.ok()?;
            let Cow::Borrowed(value) = attribute.value else {
                return None;
            };
            Some((
                str::from_utf8(attribute.key.0).ok()?,
                str::from_utf8(value).ok()?,
            ))
        })
    }

    pub fn attribute(self, name: &str) -> Option<Cow<'a, str>> {
        let (_, value) = self
            .attributes()
            .find(|(own, _)| without_prefix(own) == name)?;
        Some(unescaped(value))
    }

    pub fn required(self, name: &str) -> Result<Cow<'a, str>> {
        self.attribute(name).ok_or_else(|| self.lacks(name))
    }

    pub fn lacks(self, name: &str) -> Error {
        self.error(format!("it has no {name}"))
    }

    /// Parses a word of this element. `what` says what it has to be, as in "a number".
    pub fn parse<T: FromStr>(self, word: &str, what: &str) -> Result<T> {
        word.trim()
            .parse()
            .map_err(|_| self.error(format!("{} is not {what}", text::quoted(word.as_bytes()))))
    }

    /// Parses a word of this element as a finite number. Some exporters write their user's decimal comma.
    pub fn number(self, word: &str) -> Result<f64> {
        let parsed = fast_float2::parse::<f64, _>(word.trim());
        match parsed.or_else(|_| fast_float2::parse(word.trim().replacen(',', ".", 1))) {
            Ok(number) if number.is_finite() => Ok(number),
            _ => Err(self.error(format!(
                "{} is not a finite number",
                text::quoted(word.as_bytes())
            ))),
        }
    }

    /// Parses exactly `N` finite numbers from some text of this element.
    pub fn numbers<const N: usize>(self, text: &str) -> Result<[f64; N]> {
        let words = text.split_ascii_whitespace();
        let numbers: Vec<f64> = words.map(|word| self.number(word)).collect::<Result<_>>()?;
        let count = numbers.len();
        numbers
            .try_into()
            .map_err(|_| self.error(format!("it needs {N} numbers, but has {count}")))
    }

    /// The value of an attribute that is a count or an index, if the element has that attribute.
    pub fn whole_number(self, name: &str) -> Result<Option<usize>> {
        let value = self.attribute(name);
        value
            .map(|value| self.parse(&value, "a whole number"))
            .transpose()
    }

    pub fn all_children(self) -> impl Iterator<Item = Self> + Clone {
        let Self { xml, index } = self;
        let is_inside = move |child: &usize| *child < self.entry().next;
        let first = Some(index + 1).filter(is_inside);
        std::iter::successors(first, move |&child| {
            Some(xml.entries[child].next).filter(is_inside)
        })
        .map(|child| xml.element(child))
    }

    pub fn children(self, name: &str) -> impl Iterator<Item = Self> + Clone {
        self.all_children()
            .filter(move |child| child.name() == name)
    }

    pub fn child(self, name: &str) -> Option<Self> {
        self.children(name).next()
    }

    /// The elements inside this one, at any depth.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        (self.index + 1..self.entry().next).map(move |index| self.xml.element(index))
    }

    pub fn descendant(self, name: &str) -> Option<Self> {
        self.descendants().find(|element| element.name() == name)
    }

    /// The text inside the element, without tags and comments.
    pub fn text(self) -> Cow<'a, str> {
        let entry = self.entry();
        let content = self.xml.text.get(entry.tag.end + 1..entry.content_end);
        let content = content.unwrap_or_default().trim();
        if !content.contains('<') {
            return unescaped(content);
        }
        let mut text = String::new();
        let mut reader = quick_xml::Reader::from_str(content);
        reader.config_mut().allow_dangling_amp = true;
        loop {
            match reader.read_event() {
                Ok(Event::Text(piece)) => text += &String::from_utf8_lossy(&piece),
                Ok(Event::CData(piece)) => text += &String::from_utf8_lossy(&piece),
                Ok(Event::GeneralRef(name)) => {
                    text += &unescaped(&format!("&{};", String::from_utf8_lossy(&name)));
                }
                Ok(Event::Eof) | Err(_) => return text.trim().to_owned().into(),
                Ok(_) => {}
            }
        }
    }

    /// An error that names the element and its line.
    pub fn error(self, cause: impl Display) -> Error {
        let name = self.name().escape_debug().to_string();
        self.xml
            .error_at(self.entry().tag.start, format!("<{name:.40}>: {cause}"))
    }
}

/// Text as the value of an attribute. The characters that XML cannot hold become spaces.
pub fn escaped(text: &str) -> String {
    let is_forbidden =
        |letter: char| letter.is_control() || matches!(letter, '\u{FFFE}' | '\u{FFFF}');
    escape::escape(text.replace(is_forbidden, " ")).into_owned()
}
