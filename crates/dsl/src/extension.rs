//! Adding attributes, collections and iterators to the language.

use std::ops::RangeInclusive;
use std::sync::Arc;

use conche_engine::{ArcId, Network};

use crate::vocabulary::{Attribute, CollectionKind, Discipline, IteratorKind, KeyUse, Property, ValueKind, Vocabulary};

/// A collection of your own. Its items are small numbers, given in the order of the text.
pub trait Collection: Send {
    /// Adds an item that it does not hold. `key` is 0 unless the collection was registered as keyed.
    fn insert(&mut self, item: usize, key: i64);

    /// Hears that an item that it holds was woken again, and now has this key.
    fn update(&mut self, item: usize, key: i64) {
        let _ = (item, key);
    }

    /// Takes out the item that runs next. It says `None` only when it is empty.
    fn pop(&mut self) -> Option<usize>;
}

pub(crate) type ReadAttribute = Arc<dyn Fn(ArcId, &Network) -> i64 + Send + Sync>;
pub(crate) type MakeCollection = Arc<dyn Fn() -> Box<dyn Collection> + Send + Sync>;
pub(crate) type Quota = Arc<dyn Fn(usize) -> usize + Send + Sync>;

/// The engine language with words of your own. A word that exists takes its new meaning.
///
/// ```
/// use conche_dsl::{Collection, Language};
///
/// #[derive(Default)]
/// struct Stack(Vec<usize>);
///
/// impl Collection for Stack {
///     fn insert(&mut self, item: usize, _key: i64) {
///         self.0.push(item);
///     }
///
///     fn pop(&mut self) -> Option<usize> {
///         self.0.pop()
///     }
/// }
///
/// let language = Language::new()
///     .attribute("var.degree", |arc, network| network.degree(network.var_of(arc)) as i64)
///     .collection("stack", Stack::default)
///     .iterator("half", |waiting| waiting / 2);
/// language.parse("Busy: var.degree > 9; Rest: true; list(wfor) of { stack(half) of {Busy}, Rest }")?;
/// # Ok::<(), conche_dsl::Diagnostic>(())
/// ```
#[derive(Clone, derive_more::Debug)]
#[debug("Language({vocabulary:?})")]
#[must_use]
pub struct Language {
    pub(crate) vocabulary: Vocabulary,
    pub(crate) attributes: Vec<(ReadAttribute, RangeInclusive<i64>)>,
    pub(crate) collections: Vec<MakeCollection>,
    pub(crate) quotas: Vec<Quota>,
}

impl Language {
    /// The standard language.
    pub fn new() -> Self {
        Self { vocabulary: Vocabulary::standard(), attributes: Vec::new(), collections: Vec::new(), quotas: Vec::new() }
    }

    /// Adds an attribute that does not change during search.
    pub fn attribute(self, name: &str, read: impl Fn(ArcId, &Network) -> i64 + Send + Sync + 'static) -> Self {
        self.with_attribute(name, false, 0..=0, Arc::new(read))
    }

    /// Adds an attribute that changes during search. An `each` on it makes a collection for each of the first 64
    /// of `values`, and sends any other value to the nearest.
    pub fn dynamic_attribute(
        self,
        name: &str,
        values: RangeInclusive<i64>,
        read: impl Fn(ArcId, &Network) -> i64 + Send + Sync + 'static,
    ) -> Self {
        self.with_attribute(name, true, values, Arc::new(read))
    }

    /// Adds a collection that ignores keys. A pass over it takes as many items as it held when the pass began.
    pub fn collection<C: Collection + 'static>(self, name: &str, make: impl Fn() -> C + Send + Sync + 'static) -> Self {
        self.with_collection(name, KeyUse::Ignored, Arc::new(move || Box::new(make())))
    }

    /// Adds a collection whose items must have keys, as those of a `heap` must.
    pub fn keyed_collection<C: Collection + 'static>(
        self,
        name: &str,
        make: impl Fn() -> C + Send + Sync + 'static,
    ) -> Self {
        self.with_collection(name, KeyUse::Dynamic, Arc::new(move || Box::new(make())))
    }

    /// Adds an iterator. Told how many items wait when a visit begins, `quota` says how many times the visit does
    /// `one`. It does so at least once.
    pub fn iterator(mut self, name: &str, quota: impl Fn(usize) -> usize + Send + Sync + 'static) -> Self {
        let meaning = IteratorKind { sweeps: false, exhaustive: false, quota: Some(self.quotas.len()) };
        self.vocabulary.iterators = self.vocabulary.iterators.with(name, meaning);
        self.quotas.push(Arc::new(quota));
        self
    }

    fn with_attribute(mut self, name: &str, dynamic: bool, values: RangeInclusive<i64>, read: ReadAttribute) -> Self {
        let meaning = Attribute { kind: ValueKind::Integer, dynamic, property: Property::Own(self.attributes.len()) };
        self.vocabulary.attributes = self.vocabulary.attributes.with(name, meaning);
        self.attributes.push((read, values));
        self
    }

    fn with_collection(mut self, name: &str, keys: KeyUse, make: MakeCollection) -> Self {
        let discipline = Discipline::Own(self.collections.len());
        let meaning = CollectionKind { keys, reversal: None, sweepable: true, discipline };
        self.vocabulary.collections = self.vocabulary.collections.with(name, meaning);
        self.collections.push(make);
        self
    }
}

impl Default for Language {
    fn default() -> Self {
        Self::new()
    }
}
