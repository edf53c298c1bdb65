"""A model for any chart, which notes what is called. It runs on CPython and on MicroPython."""


class Recorder:
    """Guards take their answers from `answers` in turn. Every callback may fire the next trigger of `nested`."""

    def __init__(self, chart, answers, nested):
        self.chart = chart
        self.answers = answers
        self.nested = list(nested)
        self.calls = []

    def __getattr__(self, name):
        def callback(*arguments):
            self.calls.append([name, list(arguments), self.state])
            answer = self.answers[len(self.calls) % len(self.answers)]
            trigger = self.nested.pop(0) if self.nested else None
            if trigger:
                self.fire(trigger)
            return answer

        return callback

    def fire(self, trigger):
        taken = self.chart.fire(self, trigger)
        self.calls.append(["fired", trigger, taken, self.state])


def play(chart, state, triggers, answers, nested=()):
    """Everything that happens when `triggers` are fired from `state`, or from the start if that is None."""
    model = Recorder(chart, answers, nested)
    chart.start(model)
    model.state = state or model.state
    for trigger in triggers:
        model.fire(trigger)
    return [model.state, model.calls]
