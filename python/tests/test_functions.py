"""The functions, on each kind of source."""

import gzip
import io
import json
import multiprocessing
import os
import pickle
import subprocess
import sys
import threading
from pathlib import Path

import pyoxigraph
import pytest
from rdflib import Graph, Literal
from rdflib.compare import isomorphic
from support import EX, mill, rdf, save, typed

import rdf_unparse

TURTLE = f'@prefix ex: <{EX}> . ex:north a ex:Mill ; ex:part [ ex:name "sail" ] .'


def test_every_kind_of_source_gives_the_same_text():
    path = save("mill.ttl", TURTLE)
    graph = Graph().parse(path)
    store = pyoxigraph.Store()
    store.load(path=path)
    expected = rdf_unparse.to_string(path)
    assert isomorphic(Graph().parse(data=expected, format="xml"), graph)
    for source in [
        str(path),
        TURTLE.encode(),
        bytearray(TURTLE.encode()),
        io.StringIO(TURTLE),
        [path],
        graph,
        pyoxigraph.parse(path=path),
    ]:
        assert rdf_unparse.to_string(source) == expected, source
    for source in [list(graph), iter(graph), store, [quad.triple for quad in store]]:
        assert rdf_unparse.to_string(source, prefixes={"ex": EX}) == expected, source
    assert len(Graph().parse(data=rdf_unparse.to_string([]), format="xml")) == 0


def test_the_blank_nodes_of_merged_files_stay_apart():
    assert rdf_unparse.to_string([b"_:x a <urn:T> .", b"_:x a <urn:T> ."], to="ntriples").count("\n") == 2


def test_a_named_graph_of_pyoxigraph_has_to_be_chosen():
    name = pyoxigraph.NamedNode(EX.g)
    quads = [pyoxigraph.Quad(name, name, name, name)]
    with pytest.raises(rdf_unparse.Error, match="graph=IRI"):
        rdf_unparse.to_string(quads)
    assert EX.g in rdf_unparse.to_string(quads, graph=EX.g)


def test_convert_streams_files_and_refuses_a_graph():
    # In the order of the input, which is not the canonical one.
    save("many.nt", "".join(f"<urn:n{number}> <urn:x:p> <urn:o> .\n" for number in range(12_000, 0, -1)))
    rdf_unparse.convert("many.nt", "many.rdf", stream=True)
    text = Path("many.rdf").read_text()
    assert text.index('"urn:n12000"') < text.index('"urn:n1"')
    assert not rdf_unparse.diff("many.nt", "many.rdf")
    assert rdf_unparse.to_string(TURTLE.encode(), stream=True) == rdf_unparse.to_string(TURTLE.encode())
    with pytest.raises(ValueError, match="only files"):
        rdf_unparse.to_string(Graph().parse(data=TURTLE), stream=True)


def test_convert_follows_the_name_of_its_output():
    rdf_unparse.convert(TURTLE.encode(), "a.nt.gz")
    assert len(Graph().parse(data=gzip.decompress(Path("a.nt.gz").read_bytes()), format="nt")) == 3
    rdf_unparse.convert(TURTLE.encode(), "-", indent="tab", disable=["typed-node"])
    assert "\t<rdf:Description" in Path("-").read_text()
    stream = io.BytesIO()
    rdf_unparse.convert("-", stream, indent="tab", disable="typed-node")
    assert stream.getvalue() == Path("-").read_bytes()


def test_a_failed_conversion_names_the_triple_and_keeps_the_old_file():
    path = save("a.rdf", "old")
    with pytest.raises(rdf_unparse.WriteError, match="lossy=True") as caught:
        rdf_unparse.convert(b"<urn:a> <http://example.org/1> <urn:b> .", path)
    assert "<http://example.org/1>" in caught.value.triple
    assert (path.read_text(), os.listdir()) == ("old", ["a.rdf"])


def test_a_profile_can_be_a_file():
    save("mine", 'extends = "default"\n[layout]\nindent = 7\n')
    assert f"\n{' ' * 7}<ex:Mill" in rdf_unparse.to_string(TURTLE.encode(), profile=Path("mine"))


def test_format_changes_a_path_in_place_by_its_settings():
    messy = mill("<ex:p>1</ex:p><ex:p>2</ex:p>")
    path, excluded = save("a.rdf", messy), save("b.rdf", messy)
    save("rdf-unparse.toml", 'indent = 3\nexclude = ["b.rdf"]')
    assert rdf_unparse.format(path, check=True) and path.read_text() == messy
    assert rdf_unparse.format(path) and not rdf_unparse.format(path)
    assert "\n      <ex:p>2</ex:p>\n" in path.read_text()
    assert not rdf_unparse.format(excluded) and excluded.read_text() == messy
    assert rdf_unparse.format(messy.encode(), indent=3) == path.read_bytes()
    assert rdf_unparse.format(b"<urn:a> <urn:p> 1,2.") == b"<urn:a> <urn:p> 1, 2 .\n"
    with pytest.raises(rdf_unparse.FormatError):
        rdf_unparse.format(save("a.trig", TURTLE))


RESPELT = [
    typed("a", "integer", "+01"),
    typed("b", "integer", "1"),
    typed("c", "boolean", "1"),
    typed("d", "decimal", "1.50"),
    typed("e", "double", "1E3"),
    typed("f", "dateTime", "2020-01-01T00:00:00.000Z"),
    typed("g", "token", " a  b "),
    typed("h", "string", "spelt out"),
    typed("i", "nonNegativeInteger", "02"),
    typed("j", "duration", "P0Y1D"),
    '<ex:k xml:lang="en-GB">colour</ex:k>',
    '<ex:l rdf:parseType="Literal"><b z="1" ex:a="&quot;"/><!-- c --><rdf:i>x</rdf:i></ex:l>',
    f'<ex:m rdf:parseType="Resource">{typed("a", "integer", "001")}</ex:m>',
    '<ex:n rdf:resource="#relative"/>',
]


def test_update_from_rdflib_changes_one_line():
    path = save("a.owl", mill(*RESPELT, "<ex:name>Nort</ex:name>"))
    graph = Graph().parse(path, format="xml")
    assert not rdf_unparse.update(path, graph)
    assert rdf_unparse.update(path, graph, check=True, exact=True)
    graph.set((EX.north, EX.name, Literal("North")))
    assert rdf_unparse.update(path, graph)
    assert path.read_text() == mill(*RESPELT, "<ex:name>North</ex:name>")


def test_turtle_is_updated_and_merged_in_place():
    base = f"@prefix ex: <{EX}> .\n\nex:north ex:sails 04 ; # counted twice\n    ex:name 'Nort' .\n"
    path = save("a.ttl", base)
    graph = Graph().parse(path)
    graph.set((EX.north, EX.name, Literal("North")))
    assert rdf_unparse.update(path, graph)
    assert path.read_text() == base.replace("Nort", "North")
    rdf_unparse.merge(base.encode(), path, base.replace("04", "6").encode())
    assert path.read_text() == base.replace("Nort", "North").replace("04", "6")


def test_update_from_rdflib_sees_a_change_of_markup():
    old, new = (mill(f'<ex:p rdf:parseType="Literal"><b xmlns="urn:{name}"></b></ex:p>') for name in "ab")
    assert b"urn:b" in rdf_unparse.update(old.encode(), Graph().parse(data=new, format="xml"))


def test_update_from_a_store_changes_only_a_new_value():
    path, store = save("a.rdf", mill(*RESPELT)), pyoxigraph.Store()
    store.load(rdf_unparse.to_string(path, to="ntriples"), pyoxigraph.RdfFormat.N_TRIPLES)
    store.update(f"DELETE {{ ?s <{EX.d}> ?o }} INSERT {{ ?s <{EX.d}> 2.5 }} WHERE {{ ?s <{EX.d}> ?o }}")
    assert rdf_unparse.update(path, store, output="b.rdf")
    assert Path("b.rdf").read_text() == path.read_text().replace("1.50", "2.5")


def test_update_takes_and_gives_bytes_and_is_exact_for_files():
    old, new = (mill(typed("a", "integer", text)).encode() for text in ("01", "1"))
    assert rdf_unparse.update(old, new) == new


def test_update_drops_only_a_respelling():
    old = mill(typed("a", "integer", "01")).encode()
    turtle = f"<{EX.north}> a <{EX.Mill}>; <{EX.a}> '1'^^<http://www.w3.org/2001/XMLSchema#%s> ."
    for name, is_change in ("integer", False), ("nonNegativeInteger", True):
        triples = list(pyoxigraph.parse(turtle % name, pyoxigraph.RdfFormat.TURTLE))
        assert (rdf_unparse.update(old, triples) != old) == is_change
        assert (rdf_unparse.update(old, (turtle % name).encode(), by_value=True) != old) == is_change


def test_update_writes_the_repair_of_a_value_and_not_rdflibs_guess():
    old = mill(typed("a", "boolean", "True"))
    graph = Graph().parse(data=old, format="xml")
    assert rdf_unparse.update(old.encode(), graph).decode() == old
    graph.set((EX.north, EX.a, Literal(True)))
    assert rdf_unparse.update(old.encode(), graph).decode() == old.replace("True", "true")


def test_update_from_a_store_keeps_markup():
    old = mill('<ex:p rdf:parseType="Literal"><b xmlns="urn:a">x<br/></b></ex:p>').encode()
    store = pyoxigraph.Store()
    store.load(old, pyoxigraph.RdfFormat.RDF_XML)
    assert rdf_unparse.update(old, store) == old


def test_update_adds_and_removes_and_refuses_a_failed_export():
    old = mill("<ex:p>1</ex:p>").encode()
    one, two = ([(EX.north, EX.p, Literal(text))] for text in "12")
    assert rdf_unparse.update(old, remove=one, add=two) == mill("<ex:p>2</ex:p>").encode()
    with pytest.raises(rdf_unparse.ParseError, match="is empty"):
        rdf_unparse.update(old, b"")
    assert b"Mill" not in rdf_unparse.update(old, Graph())


def test_diff_tells_what_changed():
    assert not rdf_unparse.diff(TURTLE.encode(), Graph().parse(data=TURTLE))
    difference = rdf_unparse.diff(mill("<ex:p>1</ex:p>").encode(), mill("<ex:p>2</ex:p>").encode())
    assert difference
    assert (difference.removed, difference.added) == tuple([f'<{EX.north}> <{EX.p}> "{n}" .'] for n in "12")
    assert all('"2"' in text for text in (str(difference), difference.to_markdown()))
    assert json.loads(difference.to_json())


def test_merge_goes_into_our_file_and_tells_its_conflicts():
    base, ours, theirs = (mill(f"<ex:p>{p}</ex:p>", f"<ex:q>{q}</ex:q>") for p, q in ("00", "10", "02"))
    path = save("ours.rdf", ours)
    assert rdf_unparse.merge(base.encode(), path, theirs.encode())
    assert path.read_text() == mill("<ex:p>1</ex:p>", "<ex:q>2</ex:q>")

    result = rdf_unparse.merge(
        base.encode(), ours.encode(), ours.replace(">1<", ">3<").encode(), ours_label="-a"
    )
    assert not result and b"<<<<<<< -a\n" in result.content
    assert [(conflict.subject, conflict.predicate) for conflict in result.conflicts] == [
        (str(EX.north), str(EX.p))
    ]


def test_check_returns_every_problem():
    result = rdf_unparse.check(save("a.rdf", rdf('<ex:T rdf:ID="1"/>\n<rdf:li/>\n<rdf:li/>')), base="urn:x")
    assert not result
    assert [(type(error), error.file, error.line) for error in result.errors] == [
        (rdf_unparse.ParseError, "a.rdf", line) for line in (3, 4)
    ]
    assert [warning.line for warning in result.warnings] == [2]
    graph = Graph().parse(data=TURTLE)
    assert rdf_unparse.check(graph) == rdf_unparse.Check(3, [], [])
    assert "\\u0001" in rdf_unparse.check(graph.add((EX.a, EX.p, Literal("\x01")))).errors[0].triple


@pytest.mark.parametrize(
    ("source", "options", "error", "words"),
    [
        (b"", {"profil": "owl"}, TypeError, "no option 'profil'"),
        (b"", {"profile": "owls"}, rdf_unparse.OptionError, "owls"),
        (b"", {"width": -1}, ValueError, "width"),
        (b"", {"base": "relative"}, rdf_unparse.OptionError, "is relative"),
        (b"", {"enable": ["bag-id"]}, rdf_unparse.OptionError, 'syntax="1999"'),
        ("missing.ttl", {}, FileNotFoundError, "missing.ttl"),
        (".", {}, IsADirectoryError, "directory"),
        (mill(), {}, rdf_unparse.OptionError, "as bytes"),
        (4, {}, TypeError, "not int"),
        ([("a", "b", "c")], {}, TypeError, "not tuple"),
    ],
)
def test_a_mistake_is_explained(source, options, error, words):
    with pytest.raises(error, match=words):
        rdf_unparse.to_string(source, **options)


def test_an_error_survives_the_way_to_another_process():
    with pytest.raises(rdf_unparse.ParseError) as caught:
        rdf_unparse.to_string(b"<urn:a> <urn:p>\n .", from_format="turtle")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.file, copy.line, str(copy)) == ("<bytes>", 2, str(caught.value))


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe")
def test_other_threads_run_while_a_file_is_read():
    os.mkfifo("pipe.ttl")
    # With the GIL held, the writer could never fill the pipe, and the reader would wait for ever.
    writer = threading.Thread(target=Path("pipe.ttl").write_text, args=[TURTLE], daemon=True)
    writer.start()
    assert "ex:Mill" in rdf_unparse.to_string("pipe.ttl")


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_threads_change_no_byte_and_work_in_a_forked_process():
    source = "".join(f'<urn:s{n}> <{EX.p}> [ <{EX.q}> "{n}" ] .\n' for n in range(15_000)).encode()
    expected = rdf_unparse.to_string(source, threads=3)
    assert rdf_unparse.to_string(source, threads=1) == expected
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(rdf_unparse.to_string, [source], {"threads": 2}).get(timeout=120) == expected


def test_neither_rdflib_nor_pyoxigraph_is_needed():
    script = (
        "import sys; sys.modules.update(rdflib=None, pyoxigraph=None, typing_extensions=None); import rdf_unparse;"
        f"print(rdf_unparse.update({mill().encode()!r}, [{TURTLE.encode()!r}]).decode())"
    )
    assert (
        "sail"
        in subprocess.run([sys.executable, "-c", script], check=True, capture_output=True, text=True).stdout
    )


@pytest.mark.filterwarnings("ignore:no sample shows")
def test_a_sample_can_be_bytes_or_text():
    sample = rdf(f'<ex:Mill rdf:about="{EX.south}" ex:name="South"/>')
    source = mill("<ex:name>North</ex:name>", "<ex:sails>4</ex:sails>").encode()
    expected = rdf_unparse.to_string(source, like=save("sample.rdf", sample))
    assert 'ex:name="North"' in expected
    for like in [sample, sample.encode(), io.BytesIO(sample.encode())]:
        assert rdf_unparse.to_string(source, like=like) == expected
    with pytest.raises(rdf_unparse.OptionError, match="like takes the place of profile"):
        rdf_unparse.to_string(source, like=sample, profile="owl")


def test_a_profile_can_be_bytes_text_or_a_dict():
    toml = 'extends = "owl"\n[rules]\ntyped-node = false\n'
    expected = rdf_unparse.to_string(TURTLE.encode(), profile=save("own.toml", toml))
    assert "<rdf:type " in expected
    for profile in [toml, toml.encode(), {"extends": "owl", "rules": {"typed-node": False}}]:
        assert rdf_unparse.to_string(TURTLE.encode(), profile=profile) == expected
    with pytest.raises(rdf_unparse.OptionError, match="typed-nod"):
        rdf_unparse.to_string(TURTLE.encode(), profile={"rules": {"typed-nod": False}})


def test_strictness_holds_for_a_graph():
    triples = [(EX.north, EX.near, EX["a b"])]
    assert rdf_unparse.check(triples)
    assert "no valid IRI" in rdf_unparse.check(triples, strict=True).errors[0].message
    with pytest.raises(rdf_unparse.ParseError, match="strict=True"):
        rdf_unparse.to_string(triples, strict=True)


def test_conflicts_can_be_settled():
    base, ours, theirs = (mill(f"<ex:sails>{count}</ex:sails>").encode() for count in (4, 5, 6))
    with pytest.warns(rdf_unparse.RdfWarning, match="settled for theirs"):
        assert rdf_unparse.merge(base, ours, theirs, conflicts="theirs").content == theirs
