namespace MLNet.TreeFlow;

/// <summary>The chain of a linear model whose errors follow a Pólya tree.</summary>
internal sealed class TreeChain : IChain
{
    private readonly Rng _rng;
    private readonly ChainRows _rows;
    private readonly GroupSampler? _groups;
    private readonly CoefficientSampler _coefficients;
    private readonly StepSize _scaleStep;
    private int _sweeps;

    public TreeChain(LinearProblem problem, ChainStart start, Rng rng)
    {
        _rng = rng;
        ErrorShape shape = problem.Errors == ErrorKind.Dependent ? new DependentShape(problem.X) : new SharedShape(problem.Link);
        _rows = new(problem.Values, start.Law, shape, start.RowEffects(problem));
        _groups = problem.Groups is null ? null : new(problem.Groups, _rows, [.. start.GroupEffects], start.GroupScale);
        _coefficients = new(problem, _rows, _groups, start.Coefficients);
        _scaleStep = new(1 / Math.Sqrt(_rows.Count));
    }

    public void Sweep()
    {
        // The tree changes most at first.
        _sweeps++;
        if (int.IsPow2(_sweeps))
            _coefficients.Survey();
        _coefficients.Update(_rng);
        _groups?.Update(_rng);
        MoveScale();
        _rows.Shape.Update(_rows, _rng);
    }

    public LinearDraw Draw()
    {
        ErrorLaw law = _rows.Law;
        double[] effects = _groups?.Effects ?? [];
        double meanEffect = effects.DefaultIfEmpty().Average();
        double level = _coefficients.Values[0] + meanEffect;
        double[] coefficients = [level, .. _coefficients.Values.AsSpan(1)];
        LinearDraw draw;
        if (_rows.Shape is SharedShape shared)
        {
            coefficients[0] += law.Link == Link.Location ? law.Quantile(shared.Tree, 0.5) : 0;
            draw = new(coefficients, shared.Freeze(law, level));
        }
        else
        {
            draw = new(coefficients, value => law.TailsAt(SmoothTree.Flat, value, level))
            {
                Dependent = new(law.Family, law.Scale, [.. coefficients], ((DependentShape)_rows.Shape).Splits),
            };
        }

        return draw with { Effects = Array.ConvertAll(effects, effect => effect - meanEffect), EffectLaw = _groups?.Freeze(meanEffect) };
    }

    private void MoveScale()
    {
        ErrorLaw before = _rows.Law;
        _rows.Law = before with { Scale = before.Scale * Math.Exp(_scaleStep.Draw(_rng)) };
        double logRatio = _rows.TryAll() + ErrorLaw.LogPriorOf(_rows.Law.Scale) - ErrorLaw.LogPriorOf(before.Scale);
        if (_scaleStep.Accepts(logRatio, _rng))
            _rows.KeepAll();
        else
            _rows.Law = before;
    }
}
