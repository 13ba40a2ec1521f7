//! The text of `include_str!("model.txt")`. A macro gets such a call unexpanded, so it reads the file itself.

use std::io::Read;
use std::path::PathBuf;

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use syn::{Error, LitStr, Result};

const MAX_BYTES: u64 = 1 << 20;

pub struct Included {
    pub text: String,
    /// An item that makes cargo rebuild when the file changes.
    pub tracker: TokenStream,
}

/// The tokens inside `name!(...)`, if that is all of `tokens`.
fn arguments(tokens: TokenStream, name: &str) -> Option<TokenStream> {
    match &tokens.into_iter().collect::<Vec<_>>()[..] {
        [TokenTree::Group(passed_on)] => arguments(passed_on.stream(), name),
        [.., TokenTree::Ident(own), TokenTree::Punct(bang), TokenTree::Group(inner)]
            if own == name && bang.as_char() == '!' =>
        {
            Some(inner.stream())
        }
        _ => None,
    }
}

fn items(tokens: TokenStream) -> Vec<TokenStream> {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let items =
        tokens.split(|token| matches!(token, TokenTree::Punct(sign) if sign.as_char() == ','));
    items.filter(|item| !item.is_empty()).map(|item| item.iter().cloned().collect()).collect()
}

/// A string, or `concat!` and `env!` of strings.
fn joined(tokens: TokenStream) -> Option<String> {
    let part = |item: TokenStream| match (
        arguments(item.clone(), "concat"),
        arguments(item.clone(), "env"),
    ) {
        (Some(parts), _) => joined(parts),
        (_, Some(name)) => std::env::var(joined(name)?).ok(),
        _ => syn::parse2::<LitStr>(item).ok().map(|literal| literal.value()),
    };
    items(tokens).into_iter().map(part).collect()
}

fn decoded(bytes: Vec<u8>) -> Option<String> {
    let units = |read: fn([u8; 2]) -> u16| {
        String::from_utf16(&bytes.as_chunks().0.iter().copied().map(read).collect::<Vec<_>>()).ok()
    };
    match bytes[..] {
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => units(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => units(u16::from_be_bytes),
        _ => String::from_utf8(bytes).ok(),
    }
}

/// None if the value is no `include_str!`.
pub fn read(value: &TokenStream) -> Option<Result<Included>> {
    let inner = arguments(value.clone(), "include_str")?;
    let refusal = |message: String| Error::new_spanned(value, message);
    let Some(name) = joined(inner.clone()) else {
        return Some(Err(refusal(
            "give `include_str!` a path in quotes, or `concat!` and `env!` of such".to_owned(),
        )));
    };
    // An editor may not say where the source is. Most is in `src`.
    let source = inner.into_iter().next().and_then(|token| token.span().unwrap().local_file());
    let fallback = || {
        PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default()).join("src/lib.rs")
    };
    let (path, mut bytes) = (source.unwrap_or_else(fallback).with_file_name(name), Vec::new());
    let opened = std::fs::File::open(&path)
        .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
        .and_then(|_| std::path::absolute(&path));
    let shown = path.display();
    Some(match (opened, bytes.len() as u64 > MAX_BYTES, decoded(bytes)) {
        (Err(cause), ..) => Err(refusal(format!(
            "cannot read {shown}: {cause}; the path counts from this source file"
        ))),
        (_, true, _) => {
            Err(refusal(format!("{shown} is past the limit of 1 MiB; is it the right file?")))
        }
        (.., None) => Err(refusal(format!(
            "{shown} is neither UTF-8 nor UTF-16, and other encodings cannot be told apart; save it as UTF-8"
        ))),
        (Ok(absolute), _, Some(text)) => {
            let absolute = absolute.to_string_lossy();
            Ok(Included {
                text,
                tracker: quote!(
                    const _: &[u8] = ::core::include_bytes!(#absolute);
                ),
            })
        }
    })
}
