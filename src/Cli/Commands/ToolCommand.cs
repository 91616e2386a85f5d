using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace MLNet.TreeFlow.Cli;

/// <summary>A command of the tool, with the options that they all share.</summary>
internal abstract class ToolCommand : Command
{
    protected ToolCommand(string name, string description, bool readsData = true)
        : base(name, description)
    {
        foreach (Option option in (Option[])[Columns, Ignore, Seed, Format.AcceptOnlyFromAmong("table", "csv", "json"), Report])
            Add(option);

        if (readsData)
        {
            Reading.AddTo(this);
            Add(Memory);
        }
    }

    public Option<string[]> Columns { get; } = new("--columns") { Description = "Use only these columns, with commas between them.", HelpName = "names" };

    public Option<string[]> Ignore { get; } = new("--ignore") { Description = "Leave out these columns.", HelpName = "names" };

    public Option<int> Seed { get; } = new("--seed") { Description = "The same seed and data give the same result.", DefaultValueFactory = _ => 1 };

    public Option<string> Format { get; } = new("--format") { Description = "How results are written. The default is table, or csv for score and sample." };

    public Option<string> Report { get; } = new("--report") { Description = "Also write a page of charts, which works offline.", HelpName = "out.html" };

    public Option<long?> Memory { get; } = MemoryOption.Create();

    public ReadOptionsBinder Reading { get; } = new();

    /// <summary>The arguments that name files to read.</summary>
    public List<Argument<string>> Inputs { get; } = [];

    /// <summary>The options that name files to read.</summary>
    public List<Option<string>> InputOptions { get; } = [];

    /// <summary>The option that switches rules off, if the command finds any.</summary>
    public Option<string[]>? IgnoredRules { get; private set; }

    /// <summary>The option that names the file to write, if the command has one.</summary>
    public Option<string>? Output { get; private set; }

    /// <summary>Whether it may read two tables with the same options.</summary>
    public virtual bool ReadsTwoTables => false;

    public abstract int Run(Invocation run);

    /// <summary>The value of an option that <see cref="AddTop"/> made.</summary>
    protected static int GetTop(Invocation run, Option<int> option)
    {
        int top = run.Get(option);
        return top >= 1 ? top : throw new InputException(FormattableString.Invariant($"--top is {top}. Ask for at least 1 row."));
    }

    /// <summary>Parses probabilities with a decimal point, whatever the machine's culture.</summary>
    protected static double[] Fractions(ArgumentResult result, string option) =>
        Numbers(result, option, value => value is > 0 and < 1, "a number between 0 and 1, with a decimal point, such as 0.05");

    /// <summary>Different numbers, with commas between them.</summary>
    protected static double[] Numbers(ArgumentResult result, string option, Func<double, bool> isAllowed, string allowed)
    {
        var values = new List<double>();
        foreach (string text in result.Tokens.SelectMany(token => token.Value.Split(',')))
        {
            if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) || !isAllowed(value))
            {
                result.AddError($"{option} has '{text}'. Give {allowed}.");
                return [];
            }

            if (values.Contains(value))
                result.AddError($"{option} has '{text}' twice. Give it once.");

            values.Add(value);
        }

        return [.. values];
    }

    protected Argument<string> AddInput(string name, string description = "A CSV, TSV, Excel or Parquet file.")
    {
        var argument = new Argument<string>(name) { Description = description };
        argument.Validators.Add(result =>
        {
            static bool IsUnknownOption(string word) => word.StartsWith("--", StringComparison.Ordinal) && !File.Exists(word);
            if (result.Tokens is [{ Value: var path }] && (string.IsNullOrWhiteSpace(path) || IsUnknownOption(path)))
                result.AddError($"'{path}' is neither an option nor a file.");
        });
        Add(argument);
        Inputs.Add(argument);
        return argument;
    }

    protected Option<string> AddInputOption(string name, string description)
    {
        InputOptions.Add(AddOption(new Option<string>(name) { Description = description, HelpName = "file" }));
        return InputOptions[^1];
    }

    protected void AddIgnoredRules() => IgnoredRules = AddOption(new Option<string[]>("--ignore-rule")
    {
        Description = "Switch off a rule, as `treeflow rules` prints it. May be repeated.",
        HelpName = "rule",
    });

    protected void AddOutput(string description, bool required = false) =>
        Output = AddOption(new Option<string>("--output", "-o") { Description = description, Required = required, HelpName = "file" });

    /// <summary>Adds the file that rows are streamed to, and refuses a name that promises a format which is not written.</summary>
    protected void AddRowOutput()
    {
        AddOutput("The CSV, JSON or Parquet file to write, in place of standard output.");
        Output!.Validators.Add(result =>
        {
            if (result.Tokens is [{ Value: var path }] && Path.GetExtension(path).ToUpperInvariant() is ".TSV" or ".GZ" or ".XLSX" or ".XLS")
                result.AddError($"--output is '{path}', but rows are not written in that format. End the name in .csv, .json or .parquet.");
        });
    }

    protected Option<T> AddOption<T>(Option<T> option)
    {
        Add(option);
        return option;
    }

    protected Option<bool> AddSwitch(string name, string description) => AddOption(new Option<bool>(name) { Description = description });

    protected Option<string> AddColumnOption(string name, string description, bool required = false) =>
        AddOption(new Option<string>(name) { Description = description, Required = required, HelpName = "name" });

    protected Option<int> AddTop(string description, int usual) =>
        AddOption(new Option<int>("--top") { Description = description, DefaultValueFactory = _ => usual });

    protected Option<double?> AddFalseAlarmRate(string description) => AddOption(new Option<double?>("--false-alarm-rate")
    {
        Description = description,
        HelpName = "rate",
        CustomParser = result =>
        {
            double[] rates = Fractions(result, "--false-alarm-rate");
            if (rates.Length > 1)
                result.AddError("--false-alarm-rate has several numbers. Give one.");

            return rates.FirstOrDefault();
        },
    });
}
