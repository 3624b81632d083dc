import itertools
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from batch_work import Witness, work

import abstractgrammar as ag
from abstractgrammar.corpus import answering
from abstractgrammar.corpus.processes import LocalWorkers

KINDS = {"threads": ThreadPoolExecutor, "pool": ProcessPoolExecutor, "local": LocalWorkers}


@pytest.fixture(scope="module", params=["none", *KINDS])
def executor(request):
    if request.param == "none":
        yield None
    else:
        with KINDS[request.param](2) as made:
            yield made


@pytest.fixture(scope="module")
def local():
    with LocalWorkers(2) as workers:
        yield workers


@pytest.fixture
def witness(tmp_path):
    return Witness(tmp_path)


def doubled(sentences):
    return [(sentence, sentence * 2) for sentence in sentences]


def test_order_is_kept_and_the_context_arrives_once(executor, witness):
    answers = ag.map_sentences(work, witness, iter(range(3000)), executor=executor)
    assert list(answers) == doubled(range(3000))
    arrivals = witness.arrivals()
    assert len(arrivals) == len(set(arrivals))
    assert bool(arrivals) == isinstance(executor, ProcessPoolExecutor | LocalWorkers)
    assert list(ag.map_sentences(work, witness, [], executor=executor)) == []


def test_endless_input_is_read_only_a_little_ahead(executor, witness):
    numbers = itertools.count()
    answers = ag.map_sentences(work, witness, numbers, executor=executor)
    assert list(itertools.islice(answers, 20_000)) == doubled(range(20_000))
    assert next(numbers) < 27_000
    del answers
    assert not answering.shared


def test_a_slow_sentence_does_not_let_answers_pile_up():
    numbers, release = itertools.count(), threading.Event()
    threading.Timer(0.3, release.set).start()
    with ThreadPoolExecutor(2) as pool:
        next(ag.map_sentences(lambda e, n: n or e.wait(), release, numbers, executor=pool))
    assert next(numbers) < 7000


def test_bad_sentences_are_reported_and_the_rest_go_on(executor, witness):
    sentences = ["a", "refuse", "spin", "exhaust", "warn", "print", "b"]
    with pytest.warns(ag.GrammarWarning, match="odd"):
        found = dict(ag.map_sentences(work, witness, sentences, executor=executor, timeout=0.05))
    assert list(found) == sentences
    assert (found["a"], found["b"], found["refuse"].line) == ("aa", "bb", 3)
    assert "--timeout" in str(found["spin"])
    assert isinstance(found["exhaust"], ag.LimitError)


def test_a_crash_or_a_failing_input_is_raised_in_its_place(executor, witness):
    def failing():
        yield from range(50)
        raise ValueError("this and that")

    for sentences in failing(), [*range(50), "crash", 50]:
        answers = ag.map_sentences(work, witness, sentences, executor=executor)
        assert list(itertools.islice(answers, 50)) == doubled(range(50))
        with pytest.raises(Exception, match="this and that"):
            next(answers)


def test_lambdas_and_local_classes_travel_both_ways(executor):
    class Plugin:
        startstates, startcategories = lambda _: [0], lambda _: ["S"]
        tran_possible, tran = lambda _, __, x: x == ag.Terminal("a"), lambda _, n, __: 1 - n
        comp = lambda _, n: [ag.Completion("S")] * n  # noqa: E731

    def best(parser, sentence):
        return parser.parse(sentence).best()

    sentences = ["a", "a a", "a a a"]
    answers = ag.map_sentences(best, ag.Parser(Plugin()), sentences, executor=executor)
    assert [found and len(found.children) for _, found in answers] == [1, None, 3]


def test_batches_can_share_an_executor(executor):
    batches = [ag.map_sentences(int.__mul__, n, range(300), executor=executor) for n in range(6)]
    for i, answers in enumerate(zip(*batches, strict=True)):
        assert answers == tuple((i, n * i) for n in range(6))


def test_the_rest_of_a_slow_chunk_is_dealt_out_again(monkeypatch, witness):
    monkeypatch.setattr(answering, "_LONGEST_CHUNK", -1)
    with ThreadPoolExecutor(2) as pool:
        answers = ag.map_sentences(work, witness, range(500), executor=pool)
        assert list(answers) == doubled(range(500))


def test_a_killed_worker_loses_and_doubles_nothing(local, witness):
    sentences = [*range(500), "die once", *range(500)]
    assert list(ag.map_sentences(work, witness, sentences, executor=local)) == doubled(sentences)
    assert (witness.folder / "died").exists()


def test_a_broken_process_pool_is_replaced(witness):
    sentences = [*range(500), "die once", *range(500)]
    with ProcessPoolExecutor(2) as pool, pytest.warns(RuntimeWarning, match="a worker died"):
        assert list(ag.map_sentences(work, witness, sentences, executor=pool)) == doubled(sentences)


def test_only_the_sentence_that_kills_its_workers_is_blamed(local, witness):
    answers = list(ag.map_sentences(work, witness, [*range(99), "die", 99], executor=local))
    assert "worker died each time that it was tried (signal 9)" in str(answers.pop(99)[1])
    assert answers == doubled(range(100))


def test_what_cannot_be_pickled_is_named(local, witness):
    with pytest.raises(ag.Error, match=r"grammar or function cannot be pickled.*lock"):
        list(ag.map_sentences(work, threading.Lock(), ["a"], executor=local))
    found = dict(ag.map_sentences(work, witness, ["unpicklable", "a"], executor=local))
    assert "result cannot be pickled" in str(found["unpicklable"])
    assert found["a"] == "aa"


def test_wrong_arguments_are_refused(witness):
    with pytest.raises(ag.Error, match="single string"):
        ag.map_sentences(work, witness, "a b")
    with pytest.raises(ag.Error, match="method submit"):
        list(ag.map_sentences(work, witness, ["a"], executor=2))
