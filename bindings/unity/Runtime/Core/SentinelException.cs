using System;
using System.Threading.Tasks;

namespace SentinelBridge
{
    /// <summary>Every failure of a request. The message gives the cause and the remedy.</summary>
    public class SentinelException : Exception
    {
        public SentinelException(SentinelErrorCode code, string message, bool retryable = false, byte errorByte = 0)
            : base(message)
        {
            Code = code;
            Retryable = retryable;
            ErrorByte = errorByte;
        }

        /// <summary>What went wrong.</summary>
        public SentinelErrorCode Code { get; }

        /// <summary>Whether the same request may succeed later with nothing changed.</summary>
        public bool Retryable { get; }

        /// <summary>The byte that the dongle sent, if the failure is its answer.</summary>
        public byte ErrorByte { get; }

        /// <summary>Why one of this package's tasks failed or was cancelled; null if it did neither.</summary>
        public static SentinelException Of(Task task) =>
            task.IsCanceled ? new SentinelException(SentinelErrorCode.Cancelled, "The check was cancelled.") : task.Exception?.InnerException as SentinelException;
    }

    /// <summary>The dongle did not answer in time.</summary>
    public sealed class SentinelTimeoutException : SentinelException
    {
        internal SentinelTimeoutException(string message) : base(SentinelErrorCode.Timeout, message, true) { }
    }
}
