namespace MLNet.TreeFlow.Cli;

/// <summary>A mistake in a file or on the command line. It is shown without a stack trace, and the tool exits with 2.</summary>
internal sealed class InputException(string message, Exception? cause = null) : Exception(message, cause);
