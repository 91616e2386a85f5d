using System.Net;

namespace MLNet.TreeFlow.Cli;

/// <summary>A self-contained HTML page.</summary>
internal sealed class Page(string title)
{
    public override string ToString() => $"<!DOCTYPE html><meta charset=\"utf-8\"><title>{WebUtility.HtmlEncode(title)}</title>";
}
