"""The serializer and the parser, as RDFLib calls them. RDFLib's own parser is the independent reader."""

import gzip
import io
from pathlib import Path

import pytest
import rdflib
from rdflib import RDF, XSD, BNode, Dataset, Graph, Literal, URIRef, Variable
from rdflib.compare import isomorphic
from support import EX, mill, rdf, save, typed

import rdf_unparse

FORMAT = "rdf-unparse"

AWKWARD = """
@prefix ex: <http://example.org/ns#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
ex:a a ex:T, ex:U ; ex:list ( 1 "two" ex:three ( ) [ ex:p 4 ] ) ; ex:loop _:x .
_:x ex:next _:y . _:y ex:next _:x .
ex:a ex:text " padded ", "line\\r\\nend\\t", "<&>]]>", "", "𝄞"@de-CH ; ex:string "spelt out"^^xsd:string .
[] ex:string "of a blank node"^^xsd:string .
"""


def own(data, **options):
    return Graph().parse(data=data, format="xml", **options)


def one(value, predicate=EX.p):
    graph = Graph()
    graph.bind("ex", EX)
    return graph.add((EX.a, predicate, value))


@pytest.mark.parametrize("profile", [None, "basic", "compact", "owl"])
def test_an_awkward_graph_comes_back_in_both_parsers(profile):
    graph = Graph().parse(data=AWKWARD, format="turtle")
    xml = graph.serialize(format=FORMAT, profile=profile)
    assert isomorphic(own(xml), graph)
    assert isomorphic(Graph().parse(data=xml, format=FORMAT), graph)


def test_the_bytes_do_not_depend_on_order_or_labels():
    outputs = {Graph().parse(data=AWKWARD, format="turtle").serialize(format=FORMAT) for _ in range(3)}
    assert len(outputs) == 1


def test_lexical_forms_come_back_as_they_went_in():
    lines = typed("n", "integer", "007"), typed("when", "dateTime", "2020-01-01T00:00:00Z")
    xml = Graph().parse(data=mill(*lines), format=FORMAT).serialize(format=FORMAT)
    assert ">007<" in xml and ":00Z<" in xml
    assert isomorphic(Graph().parse(data=xml, format=FORMAT, normalize=True), own(xml))


def test_only_the_bound_prefixes_that_are_used_are_declared():
    graph = one(Literal("x"), URIRef("http://schema.org/name"))
    graph.bind("mine", "http://example.org/mine/")
    graph.add((EX.a, URIRef("http://example.org/mine/p"), EX.b))
    xml = graph.serialize(format=FORMAT)
    assert "<mine:p " in xml and "<schema:name>" in xml and "brick" not in xml
    assert dict(Graph().parse(data=xml, format=FORMAT).namespaces())["mine"] == URIRef(
        "http://example.org/mine/"
    )


@pytest.mark.parametrize("way", ["base", "xml_base", "graph"])
def test_the_base_shortens_references(way):
    graph, base = one(EX.b), "http://example.org/ns"
    graph.base = base if way == "graph" else None
    xml = graph.serialize(format=FORMAT, **({} if way == "graph" else {way: base}))
    assert f'xml:base="{base}"' in xml and 'rdf:resource="#b"' in xml
    assert isomorphic(own(xml), graph)


@pytest.mark.parametrize(
    ("encoding", "label"),
    [("latin-1", "ISO-8859-1"), ("ascii", "US-ASCII"), ("utf-16", "UTF-16"), ("cp1252", "WINDOWS-1252")],
)
def test_an_encoding_is_declared_and_holds_every_character(encoding, label):
    graph = one(Literal("é € 𝄞"))
    content = graph.serialize(format=FORMAT, encoding=encoding)
    assert f'encoding="{label}"' in content.decode(encoding)
    assert isomorphic(Graph().parse(io.BytesIO(content), format="xml"), graph)


def test_a_name_that_the_encoding_lacks_is_an_error():
    with pytest.raises(rdf_unparse.WriteError, match="cannot be written in ascii"):
        one(EX.b, EX["größe"]).serialize(format=FORMAT, encoding="ascii")


def test_each_kind_of_destination_gets_the_same_bytes():
    graph, stream = one(Literal("é")), io.BytesIO()
    graph.serialize(stream, format=FORMAT)
    graph.serialize("a.rdf", format=FORMAT)
    assert stream.getvalue() == Path("a.rdf").read_bytes() == graph.serialize(format=FORMAT).encode()


def test_like_gives_the_shape_of_a_sample():
    sample = save(
        "sample.rdf", rdf(f'\t<rdf:Description rdf:about="{EX.z}">\n\t\t<ex:p>z</ex:p>\n\t</rdf:Description>')
    )
    assert "\t\t<ex:p>x</ex:p>\n" in one(Literal("x")).serialize(format=FORMAT, like=sample)


def dataset(**options):
    data = Dataset(**options)
    data.add((EX.a, EX.p, EX.default))
    data.graph(EX.g).add((EX.a, EX.p, EX.named))
    return data


def objects(xml):
    return set(own(xml).objects())


def test_a_named_graph_is_never_merged_or_dropped_in_silence():
    with pytest.raises(rdf_unparse.WriteError, match="graph=IRI"):
        dataset().serialize(format=FORMAT)
    with pytest.raises(rdf_unparse.OptionError, match="has no graph"):
        dataset().serialize(format=FORMAT, graph=EX.other)
    with pytest.warns(rdf_unparse.RdfWarning, match="merged"):
        assert objects(dataset().serialize(format=FORMAT, lossy=True)) == {EX.default, EX.named}
    assert objects(dataset().serialize(format=FORMAT, graph=EX.g)) == {EX.named}
    assert objects(dataset().serialize(format=FORMAT, graph="default")) == {EX.default}
    assert objects(dataset(default_union=True).serialize(format=FORMAT)) == {EX.default, EX.named}


def test_a_dataset_can_be_parsed_into():
    data = Dataset()
    data.parse(data=mill(), format=FORMAT)
    assert objects(data.serialize(format=FORMAT)) == {EX.Mill}


@pytest.mark.parametrize(
    "triple",
    [
        (Literal("a"), EX.p, EX.b),
        (EX.a, BNode(), EX.b),
        (EX.a, EX.p, Variable("x")),
        (EX.a, EX.p, Literal("\ud800")),
    ],
)
def test_what_is_no_rdf_is_named_or_left_out(triple):
    graph = one(EX.c).add(triple)
    with pytest.raises(rdf_unparse.WriteError) as caught:
        graph.serialize(format=FORMAT)
    assert caught.value.triple == repr(triple)
    with pytest.warns(rdf_unparse.RdfWarning, match="1 left out"):
        assert objects(graph.serialize(format=FORMAT, lossy=True)) == {EX.c}


def test_a_subclass_of_a_term_is_that_term():
    genid = rdflib.term.RDFLibGenid("http://example.org/.well-known/genid/1")
    assert objects(one(genid).serialize(format=FORMAT)) == {URIRef(genid)}


def test_every_way_to_name_a_source_gives_what_rdflib_gives():
    text = '<?xml version="1.0" encoding="ISO-8859-1"?>' + rdf('<ex:T rdf:about="#a"><ex:p>é</ex:p></ex:T>')
    path = Path("a b.rdf")
    path.write_bytes(text.encode("latin-1"))
    expected = Graph().parse(path, format="xml")
    location = path.absolute().as_uri()
    with path.open("rb") as binary, path.open("rb") as again, path.open(encoding="utf-8") as mislabelled:
        for source in [
            {"source": path},
            {"source": str(path)},
            {"location": location},
            {"source": binary},
            {"file": again},
            {"file": mislabelled},
            {"data": text, "publicID": location},
            {"data": path.read_bytes(), "publicID": location},
            {"source": io.StringIO(text), "publicID": location},
            {"data": gzip.compress(path.read_bytes()), "base": location},
        ]:
            assert set(Graph().parse(format=FORMAT, **source)) == set(expected), source


def test_blank_nodes_are_new_unless_their_labels_are_to_be_kept():
    xml = rdf('<ex:T rdf:nodeID="a"/><ex:T rdf:nodeID="genid1"/><ex:T/>')
    assert len(Graph().parse(data=xml, format=FORMAT).parse(data=xml, format=FORMAT)) == 6
    kept = Graph().parse(data=xml, format=FORMAT, preserve_bnode_ids=True)
    assert set(kept.subjects()) > {BNode("a"), BNode("genid1")}
    assert len(kept.parse(data=xml, format=FORMAT, preserve_bnode_ids=True)) == 4


def test_a_reified_string_keeps_its_datatype():
    xml = mill(f'<ex:p rdf:ID="r" rdf:datatype="{XSD.string}">a</ex:p>')
    graph = Graph().parse(data=xml, format=FORMAT, publicID=EX)
    assert set(graph.objects(None, RDF.object)) == {Literal("a", datatype=XSD.string)}
    assert isomorphic(own(graph.serialize(format=FORMAT)), graph)


def test_an_error_tells_its_place_and_adds_nothing():
    graph = Graph()
    with pytest.raises(rdf_unparse.ParseError) as caught:
        graph.parse(save("a.rdf", mill("<ex:p>1</ex:p>", "<ex:p>2</ex:q>")), format=FORMAT)
    assert (Path(caught.value.file).name, caught.value.line, len(graph)) == ("a.rdf", 4, 0)


def test_a_warning_points_at_the_caller():
    xml = rdf('<ex:T rdf:ID="1"/>')
    with pytest.warns(rdf_unparse.RdfWarning) as caught:
        Graph().parse(data=xml, format=FORMAT, publicID=EX)
    assert (caught[0].filename, caught[0].message.line) == (__file__, 2)
    with pytest.raises(rdf_unparse.ParseError):
        Graph().parse(data=xml, format=FORMAT, publicID=EX, strict=True)


def test_rdf_12_is_an_error_unless_lossy():
    turtle = "<urn:a> <urn:p> <urn:b>, <<( <urn:a> <urn:p> <urn:b> )>>, 'x'@ar--rtl ."
    with pytest.raises(rdf_unparse.ParseError, match="RDF 1.2"):
        Graph().parse(data=turtle, format=FORMAT)
    with pytest.warns(rdf_unparse.RdfWarning, match="left out"):
        assert len(Graph().parse(data=turtle, format=FORMAT, lossy=True)) == 1


def test_an_aggregate_is_the_union_of_its_graphs():
    graphs = [Graph().add((EX.north, EX.sails, Literal(count))) for count in (4, 6)]
    written = rdflib.graph.ReadOnlyGraphAggregate(graphs).serialize(format=FORMAT)
    assert isomorphic(Graph().parse(data=written, format="xml"), graphs[0] + graphs[1])


@pytest.mark.parametrize(
    ("saved_in", "declaration", "opened_in"),
    [
        ("latin-1", "", "latin-1"),
        ("utf-16", "", "utf-16"),
        ("utf-16-le", "", "utf-16-le"),
        ("latin-1", '<?xml version="1.0" encoding="ISO-8859-1"?>', "utf-8"),
        ("utf-8", "", "cp1252"),
        ("utf-16", "", "utf-8"),
    ],
)
def test_a_file_that_is_open_as_text_is_read_in_any_encoding(saved_in, declaration, opened_in):
    Path("mill.rdf").write_text(declaration + mill("<ex:name>Mühle</ex:name>"), encoding=saved_in)
    with open("mill.rdf", encoding=opened_in) as file:
        assert Graph().parse(file, format=FORMAT).value(EX.north, EX.name) == Literal("Mühle")
    with open("mill.rdf", encoding=opened_in) as file:
        assert "Mühle" in rdf_unparse.to_string(file)
